"""Progress and Ctrl-C during a solve, both of which are attended to at each `checkpoint`.

CasADi often swallows the exception of Ctrl-C, so it is noted on its way, and raised again.
"""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import SimpleNamespace
from typing import Any

from hivlib._numerics.settings import Progress
from hivlib._progress import reporter

_monitor: ContextVar[SimpleNamespace] = ContextVar("monitor")


def checkpoint(done: float = 0.0, stage: str = "") -> None:
    """Raise what Ctrl-C raised, if it was pressed. Report a new stage, or that work goes on."""
    monitor, now = _monitor.get(), time.monotonic()
    if monitor.interrupt:
        raise monitor.interrupt
    if stage or now > monitor.due:
        creep = 0 if stage else Progress.creep * (1 - monitor.done)
        monitor.done = max(done, monitor.done + creep)
        monitor.stage, monitor.due = stage or monitor.stage, now + Progress.interval
        monitor.report(monitor.done, monitor.stage)


def should_stop() -> bool:
    """Pass a checkpoint from inside CasADi, and keep any exception for the next one."""
    try:
        checkpoint()
    except BaseException as interrupt:
        _monitor.get().interrupt = interrupt
        return True
    return False


@contextmanager
def monitored(progress: Any) -> Iterator[None]:
    """Show the progress of this block as `progress` asks, and make sure that Ctrl-C ends it."""
    usual: Any = signal.getsignal(signal.SIGINT)
    interruptible = threading.current_thread() is threading.main_thread() and callable(usual)

    def noting(*arguments: Any) -> None:
        try:
            usual(*arguments)
        except BaseException as interrupt:
            monitor.interrupt = interrupt
            raise

    with reporter(progress) as report:
        monitor = SimpleNamespace(report=report, done=0.0, stage="", due=0.0, interrupt=None)
        token = _monitor.set(monitor)
        try:
            if interruptible:
                signal.signal(signal.SIGINT, noting)
            checkpoint(0, "starting")
            yield
        finally:
            if interruptible:
                signal.signal(signal.SIGINT, usual)
            _monitor.reset(token)
            if monitor.interrupt:
                raise monitor.interrupt
