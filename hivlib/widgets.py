"""Another name for `hivcourse.widgets`."""

from hivcourse.widgets import *  # noqa: F403
from hivcourse.widgets import __all__ as __all__
