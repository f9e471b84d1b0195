"""One line of progress that overwrites itself, and is gone when the solve ends."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

Report = Callable[[float, str], None]

_PATIENCE = 2.0  # seconds before a solve counts as long


@contextmanager
def reporter(progress: Any) -> Iterator[Report]:
    """Yield a function of (fraction, message) that does what `progress` asks for."""
    if not callable(progress) and progress not in (True, False, None):
        raise TypeError("progress must be True, False or a function of (fraction, message).")
    due, shown, handle = time.monotonic() + _PATIENCE, False, None
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None

    def show(line: str) -> None:
        nonlocal handle
        if hasattr(shell, "kernel"):
            from IPython.display import display

            # The display starts and ends empty, so a saved notebook is the same on any machine.
            handle = handle or display({}, raw=True, display_id=True)
            handle.update({"text/plain": line} if line else {}, raw=True)
        else:
            print(f"\r{line:<70}\r", end="", file=sys.stderr, flush=True)

    def report(fraction: float, message: str) -> None:
        nonlocal due, shown
        if callable(progress):
            progress(fraction, message)
        elif progress and time.monotonic() >= due and fraction < 1:
            due, shown = time.monotonic() + 0.2, True
            show(f"Solving, {fraction:.0%}: {message}")

    try:
        yield report
    finally:
        if shown:
            show("")
