"""What a lecture takes from the book by name: figures, equations, statements and numbers."""

import ast
import copy
import json
import re
from functools import cached_property
from pathlib import Path

from bs4 import Tag

from tools.build import BuildError
from tools.pages import Page, classes, notebook_pages, one, read_article

GLUED = "application/papermill.record/text/plain"  # where myst_nb.glue stores a value


class Labels:
    """The labelled parts of the site in a folder."""

    def __init__(self, site: Path) -> None:
        self.site = site

    @cached_property
    def articles(self) -> dict[Page, Tag]:
        return {page: read_article(self.site, page.name) for page in notebook_pages()}

    @cached_property
    def parts(self) -> dict[str, Tag]:
        """Sphinx writes a label in lower case, and an equation's with a prefix."""
        labelled = [part for article in self.articles.values() for part in article.select("[id]")]
        return {str(part["id"]).removeprefix("equation-").lower(): part for part in labelled}

    def find(self, label: str) -> Tag:
        if label.lower() not in self.parts:
            raise BuildError(f"No chapter has the label {label!r}.")
        return self.parts[label.lower()]

    def html(self, label: str) -> str:
        """Return a figure without its caption, a numbered equation, or a statement."""
        part = self.find(label)
        if part.name == "figure":
            picture = one(part, "img")
            part = Tag(name="img", attrs={"src": str(picture["src"]), "alt": str(picture["alt"])})
        elif not classes(part) & {"math", "proof"}:
            raise BuildError(f"{label!r} is not a figure, a numbered equation or a statement.")
        part = copy.copy(part)
        for link in part.select("a"):
            link.unwrap()
        for element in [part, *part.select("[id]")]:
            del element["id"]
        for section in part.select("section"):  # which reveal.js would take for a slide
            section.unwrap()
        return str(part)

    def number(self, label: str) -> str:
        """Return what the book calls a part, such as "(3.2)", "Figure 3.1" or "Section 3.4"."""
        part = self.find(label)
        if part.name not in ("span", "section"):
            return one(part, ".caption-number, .eqno").get_text().strip()
        section = part if part.name == "section" else part.find_parent("section")
        while section and not (number := section.select_one(":scope > * > .section-number")):
            section = section.find_parent("section")  # a subsection has no number of its own
        if not section or not number:
            raise BuildError(f"{label!r} has no number.")
        digits = number.get_text().strip(". ")
        return f"{'Section' if '.' in digits else 'Chapter'} {digits}"


def computed_numbers(notebook: Path) -> dict[str, str]:
    """Return the values that a notebook's cells have named with `myst_nb.glue`."""
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    return {
        output["metadata"]["scrapbook"]["name"]: _unquoted("".join(output["data"][GLUED]))
        for output in outputs
        if GLUED in output.get("data", {})
    }


def _unquoted(stored: str) -> str:
    """A value is stored as its repr, and with a hyphen for its minus sign."""
    text = ast.literal_eval(stored) if stored.startswith(("'", '"')) else stored
    return re.sub(r"^-", "−", text)
