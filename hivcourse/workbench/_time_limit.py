"""A limit on the time that SymPy may take, which has none of its own."""

import inspect
import itertools
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

SECONDS = 4.0  # of this thread's own work, so that a busy machine gives the same answer
_CALLS_PER_LOOK = 100  # reading the clock costs more than most of SymPy's calls


class OutOfTime(BaseException):
    """The limit has passed. It is no Exception, because SymPy catches those in places."""


@contextmanager
def time_limit() -> Iterator[None]:
    """Raise OutOfTime from inside SymPy after SECONDS.

    This watches calls, as a debugger does. A signal would work neither on Windows nor in a thread.
    """
    deadline, calls = time.thread_time() + SECONDS, itertools.count()

    def watch(frame: FrameType, event: str, argument: Any) -> None:
        if next(calls) % _CALLS_PER_LOOK or time.thread_time() < deadline:
            return
        # Python discards an exception from a finaliser, or from a generator that is being closed.
        in_sympy = frame.f_globals.get("__name__", "").startswith(("sympy", "mpmath"))
        if in_sympy and not frame.f_code.co_flags & inspect.CO_GENERATOR:
            raise OutOfTime

    previous = sys.gettrace()
    sys.settrace(watch)
    try:
        yield
    finally:
        sys.settrace(previous)
