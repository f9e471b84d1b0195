"""The linker, the formulas that Python writes, and the unit tests in tests/js."""

import pytest
import sympy

from hivcourse.widgets import _javascript
from hivcourse.widgets._linker import link
from tests.node import ROOT, node, unpacked
from tools.explorers import KINDS

UNIT_TESTS = sorted(path.name for path in (ROOT / "tests/js").glob("*.test.js"))


@pytest.mark.parametrize("name", UNIT_TESTS)
def test_under_node(name):
    # KIND.test.js and KIND_PART.test.js see that explorer's spec; the rest see the infection's.
    kind = name.split(".")[0].split("_")[0]
    folder = unpacked(kind if kind in KINDS else "infection")
    report = node("--test-reporter=tap", f"tests/js/{name}", cwd=folder)
    assert "# fail 0" in report and "# pass 0" not in report


def test_linked_modules_may_share_names_and_each_runs_once():
    sources = {
        "main": 'import { f } from "./a.js";\nimport {\n  f as g,\n} from "./b.js";\n'
        "console.log(f(), g(), typeof secret);\n",
        "a": 'import { next } from "./count.js";\nconst secret = next();\n'
        "export const f = () => secret;\n",
        "b": 'import { next } from "./count.js";\nconst secret = next();\n'
        "/** A comment\n * of two lines. */\nexport function f() { return secret; }\n",
        "count": "let n = 0;\nexport const next = () => ++n;\n",
    }
    script = link(["main"], sources.__getitem__)
    assert sorted(node("--eval", script).split()) == ["1", "2", "undefined"]
    assert "comment" not in script


@pytest.mark.parametrize(
    "line",
    [
        "export default 1;",
        "export let a = 1;",
        "export { a };",
        'import * as a from "./a.js";',
        'import a from "./a.js";',
        'import { a } from "../a.js";',
        'import "./a.js";',
    ],
)
def test_the_linker_refuses_a_form_that_it_does_not_know(line):
    with pytest.raises(ValueError, match="main.js has a form"):
        link(["main"], {"main": f"{line}\n"}.__getitem__)


def test_the_linker_refuses_a_cycle():
    sources = {"a": 'import { b } from "./b.js";\n', "b": 'import { a } from "./a.js";\n'}
    with pytest.raises(ValueError, match="cycle"):
        link(["a"], sources.__getitem__)


def test_a_derived_formula_takes_its_symbols_in_order_whatever_their_names():
    a, b = sympy.symbols(r"x^* a0")
    formulas = {"f": ([a, b], [a - b, sympy.log(a) / 2 + (a - b) ** 2])}
    script = link(["derived"], lambda name: _javascript.source(name, {}, lambda: formulas))
    assert node("--eval", f"{script} console.log(`${{$derived.DERIVED.f(1, 4)}}`)") == "-3,9\n"
