"""The explorers' modules under Node: as the ES modules that they are, with no linker or browser."""

import json
import os
import shutil
import subprocess
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tools.explorers import KINDS

ROOT = Path(__file__).parents[1]
SCRIPTS = Path("hivcourse/widgets/js")


def node(*arguments, **options):
    """Run Node and return what it prints."""
    if not shutil.which("node"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Node is not installed.")
    done = subprocess.run(["node", *arguments], capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@cache
def _copy(kind):
    folder = TemporaryDirectory()
    for part in (SCRIPTS, "tests/js"):
        shutil.copytree(ROOT / part, Path(folder.name, part))
    shutil.copy(ROOT / "tools/js/package.json", folder.name)
    for declaration in (ROOT / SCRIPTS).glob("*.d.ts"):
        if (name := declaration.name.removesuffix(".d.ts")) != "types":
            source = KINDS[kind]._module(name)
            Path(folder.name, SCRIPTS, f"{name}.js").write_text(source, encoding="utf-8")
    return folder


def unpacked(kind):
    """A copy of the scripts and their tests, with the modules that Python writes for `kind`."""
    return Path(_copy(kind).name)


def call(kind, function, cases):
    """Call "module.function" once for each list of arguments; return the results, through JSON."""
    module, name = function.split(".", 1)
    program = f"""
        import {{ readFileSync }} from "node:fs";
        import * as module from "./{module}.js";
        const cases = JSON.parse(readFileSync(0, "utf8"));
        console.log(JSON.stringify(cases.map((values) => module.{name}(...values))));
    """
    given = json.dumps(cases, default=lambda array: array.tolist())
    folder = unpacked(kind) / SCRIPTS
    return json.loads(node("--input-type=module", "--eval", program, input=given, cwd=folder))
