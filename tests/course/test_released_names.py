"""A program written against an earlier release finds every name where it was."""

import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

RELEASED = json.loads((Path(__file__).parents[1] / "reference/released-names.json").read_text())
MOVED = ("data", "exercises", "sbml", "widgets")


@pytest.mark.parametrize("name", RELEASED)
def test_a_module_of_hivlib_still_exports_its_released_names(name):
    module = import_module(f"hivlib.{name}")
    home = import_module(f"hivcourse.{name}") if name in MOVED else module
    for exported in RELEASED[name].split():
        assert exported in module.__all__
        assert getattr(module, exported) is getattr(home, exported)


def test_the_moved_modules_are_attributes_of_hivlib_and_give_no_warning():
    program = f"import hivlib; [getattr(hivlib, name).__all__ for name in {MOVED}]"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
