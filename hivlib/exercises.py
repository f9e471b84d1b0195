"""Another name for `hivcourse.exercises`."""

from hivcourse.exercises import *  # noqa: F403
from hivcourse.exercises import __all__ as __all__
