"""Another name for `hivcourse.sbml`."""

from hivcourse.sbml import *  # noqa: F403
from hivcourse.sbml import __all__ as __all__
