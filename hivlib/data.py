"""Another name for `hivcourse.data`."""

from hivcourse.data import *  # noqa: F403
from hivcourse.data import __all__ as __all__
