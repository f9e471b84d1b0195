"""What the library's modules take from one another and from outside. Layers are in `make lint`."""

import ast
import importlib.util
import inspect
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PACKAGES = ("hivlib", "hivcourse")
SOURCES = sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*.py"))
OTHER_NAMES = {"data", "exercises", "sbml", "widgets"}  # for modules of hivcourse
FROM_THE_NOTEBOOK = {"IPython"}  # used only inside a running notebook; ipywidgets requires it


def is_module(dotted):
    path = ROOT.joinpath(*dotted.split("."))
    return path.is_dir() or path.with_suffix(".py").exists()


def imports(tree, package):
    """Yield each name that an import binds, with the dotted path of what it stands for."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((alias.asname or alias.name, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from ((a.asname or a.name, f"{source}.{a.name}") for a in node.names)


def borrowed_private_names(source, package="hivlib"):
    tree = ast.parse(source)
    bound = {name: path for name, path in imports(tree, package) if path.startswith(PACKAGES)}
    used = list(bound.values())
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and is_module(bound.get(ast.unparse(node.value), "?")):
            used.append(f"{bound[ast.unparse(node.value)]}.{node.attr}")
    return [path for path in used if re.search(r"\._[^._][^.]*$", path) and not is_module(path)]


def package_of(path):
    return ".".join(path.parent.relative_to(ROOT).parts)


@pytest.mark.parametrize(
    ("source", "found"),
    [
        ("from hivlib.model import _GLOSSARY", ["hivlib.model._GLOSSARY"]),
        ("def f():\n    from .model import _GLOSSARY as words", ["hivlib.model._GLOSSARY"]),
        ("from hivlib import model\nmodel._GLOSSARY", ["hivlib.model._GLOSSARY"]),
        ("from hivlib import _checks\n_checks.number", []),
    ],
)
def test_a_private_name_is_told_from_a_private_module(source, found):
    assert borrowed_private_names(source) == found


def test_no_module_uses_an_underscored_name_of_another():
    found = {
        str(path.relative_to(ROOT)): names
        for path in SOURCES
        if (names := borrowed_private_names(path.read_text("utf-8"), package_of(path)))
    }
    assert not found


def test_all_that_is_imported_is_declared_with_a_floor():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = [line for lines in project["optional-dependencies"].values() for line in lines]
    declared = dict(line.split(">=") for line in project["dependencies"] + extras)
    imported = {
        dotted.partition(".")[0]
        for path in SOURCES
        for _, dotted in imports(ast.parse(path.read_text("utf-8")), package_of(path))
    }
    foreign = imported - sys.stdlib_module_names - set(PACKAGES) - FROM_THE_NOTEBOOK
    providers = packages_distributions()
    assert {providers.get(name, [name])[0].lower() for name in foreign} == set(declared)


def reading_order():
    appendix = (ROOT / "book/appendix/hivlib.md").read_text("utf-8")
    return re.findall(r"^\| \d+ \| \{source\}`(\w+)`", appendix, flags=re.MULTILINE)


def test_in_the_reading_order_each_file_needs_only_those_before_it():
    order = reading_order()
    assert set(order) == {path.stem for path in ROOT.glob("hivlib/[a-z]*.py")} - OTHER_NAMES
    for place, name in enumerate(order):
        tree = ast.parse((ROOT / f"hivlib/{name}.py").read_text("utf-8"))
        paths = [path for _, path in imports(tree, "hivlib") if path.startswith("hivlib.")]
        assert not {path.split(".")[1] for path in paths} & set(order[place:]), name


@pytest.mark.parametrize("name", [*reading_order(), "sbml"])
def test_arguments_come_in_the_order_that_the_appendix_states(name):
    module = importlib.import_module(f"hivlib.{name}")
    for function in filter(inspect.isfunction, map(vars(module).get, module.__all__)):
        arguments = inspect.signature(function).parameters
        leading = [word for word in ("params", "initial") if word in arguments]
        assert list(arguments)[: len(leading)] == leading, function
        if "t_final" in arguments:
            assert all(a.kind == a.KEYWORD_ONLY for a in list(arguments.values())[2:]), function
