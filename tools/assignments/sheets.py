"""Each set as a sheet to print from a browser, and a marker's copy with the answers."""

from html import escape
from pathlib import Path

from jinja2 import Environment, StrictUndefined
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from hivlib.model import MEANINGS, UNITS
from tools.assignments.notebooks import marks, read_set
from tools.assignments.patients import TOLERANCE
from tools.assignments.roster import Member
from tools.site.offline_mathjax import copy_mathjax_to

SYMBOLS = {"lam": "λ", "beta": "β", "mu": "μ", "alpha": "α"}


def formula(tex: str, options: dict[str, bool]) -> str:
    return rf"\[{escape(tex)}\]" if options["display_mode"] else rf"\({escape(tex)}\)"


def write(folder: Path, name: str, everyone: list[Member]) -> None:
    """Write a sheet with a page for each student. A member with no name stands for the class."""
    markdown = MarkdownIt("commonmark", {"html": False}).use(dollarmath_plugin, renderer=formula)
    environment = Environment(autoescape=True, undefined=StrictUndefined)
    environment.filters |= {"markdown": markdown.render, "worth": marks}
    template = environment.from_string(Path(__file__).with_name("sheet.html").read_text("utf-8"))
    copy_mathjax_to(folder / "mathjax")
    for file, for_marker in ((f"{name}.html", False), (f"{name}-marker.html", True)):
        html = template.render(
            **read_set(name),
            name=name,
            everyone=everyone,
            for_marker=for_marker,
            tolerance=100 * TOLERANCE,
            symbols=SYMBOLS,
            meanings=MEANINGS,
            units=UNITS,
        )
        (folder / file).write_text(html, encoding="utf-8")
