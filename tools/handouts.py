"""Write the student's and the instructor's notebooks to _build/handouts, each with a wheel.

Usage: python -m tools.handouts

The prose comes from the built site, so that all numbers agree with it; code and outputs come from
the chapters. Building the site calls `write`, and this command copies what that wrote.
"""

import copy
import shutil
import sys
from pathlib import Path

import nbformat
from bs4 import Tag
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook

from tools import build, figures, set_up
from tools.address import public_address
from tools.pages import (
    BIBLIOGRAPHY,
    Page,
    classes,
    notebook_pages,
    one,
    read_article,
    settings,
)
from tools.plain_markdown import HEADINGS, Converter

EDITIONS = ("student", "instructor")
PREFACE = """\
{heading}

*From the book {title}: the {edition}'s edition. Other chapters and the appendices are in the book.*

Run the cells from the top. The first installs the book's libraries, `hivlib` and `hivcourse`, \
if they are missing. {where}"""
FROM_THE_SITE = "It fetches them from [the book's site](<{address}>)."
FROM_A_FILE = """\
For that, put the file `{wheel}` in the same folder as this notebook, or in Colab upload it \
through the Files pane. It is handed out with this notebook, and is on the Downloads page."""


class Handout:
    """One edition of one page."""

    def __init__(self, site: Path, page: Page, edition: str) -> None:
        self.site, self.page, self.edition = site, page, edition
        self.source = nbformat.read(page.notebook, as_version=4)
        self.markdown = Converter((site / page.name).parent)
        self.cells: list[NotebookNode] = []
        self.joinable = False  # whether more prose may go into the last cell

    def notebook(self, wheel: str, address: str) -> NotebookNode:
        article = read_article(self.site, self.page.name)
        heading = self.markdown.block(one(article, "h1").extract())
        title = settings("_config.yml")["title"]
        where = (FROM_THE_SITE if address else FROM_A_FILE).format(address=address, wheel=wheel)
        self.add_text(
            PREFACE.format(heading=heading, title=title, edition=self.edition, where=where)
        )
        self.add_children(article)
        code = "\n".join(cell.source for cell in self.cells if cell.cell_type == "code")
        self.cells.insert(1, set_up.cell(wheel, address, sbml="to_sbml" in code))
        self.add_references()
        for number, cell in enumerate(self.cells):
            cell.id = f"cell-{number}"
        notebook = new_notebook(cells=self.cells, metadata=self.source.metadata)
        nbformat.validate(notebook)
        return notebook

    def add_text(self, text: str, *tags: str) -> None:
        """Add a Markdown cell that stands by itself."""
        self.cells.append(new_markdown_cell(text, metadata={"tags": list(tags)} if tags else {}))
        self.joinable = False

    def add_prose(self, text: str) -> None:
        if text and self.joinable:
            self.cells[-1].source += f"\n\n{text}"
        elif text:
            self.add_text(text)
            self.joinable = True

    def add_children(self, parent: Tag) -> None:
        for child in parent.children:
            if not isinstance(child, Tag):
                self.add_prose(self.markdown.block(child))
            elif child.name == "section":
                self.add_children(child)
            elif "cell" in classes(child):
                self.add_code(child)
            elif "exercise" in classes(child):
                self.add_exercise(child)
            elif "solution" in classes(child):
                self.add_solution(child)
            else:
                self.joinable = self.joinable and child.name not in HEADINGS
                self.add_prose(self.markdown.block(child))

    def add_code(self, element: Tag) -> None:
        (index,) = (int(name[5:]) for name in classes(element) if name.startswith("cell-"))
        cell = copy.deepcopy(self.source.cells[index])
        answer = "tag_answer" in classes(element)
        cell.metadata = {"tags": ["answer"]} if answer else {}
        cell.execution_count = None
        if answer:
            cell.outputs = []
        if "tag_widget" in classes(element):  # its picture, without the list of its sliders
            cell.outputs = [out for out in cell.outputs if "image/png" in out.get("data", {})]
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = None
            output.get("metadata", {}).pop(figures.KEY, None)
            if "image/png" in output.get("data", {}):
                output.metadata.setdefault("image/png", {})["alt"] = one(element, "img")["alt"]
        self.cells.append(cell)
        self.joinable = False
        for caption in element.select("figure > figcaption:has(.caption-number)"):
            self.add_text(self.markdown.block(caption))

    def add_exercise(self, element: Tag) -> None:
        number = self.markdown.title(one(element, ".caption-number"))
        title = self.markdown.title(one(element, ".admonition-title").extract())
        self.add_text(f"### {title}\n\n{self.markdown.blocks(element.children)}", "exercise")
        following = element.find_next_sibling(class_=["tag_answer", "solution", "exercise"])
        if following is None or "tag_answer" not in classes(following):
            self.add_text(f"*Your answer to {number}: double-click here and write it.*", "answer")

    def add_solution(self, element: Tag) -> None:
        if self.edition == "student":
            return
        first, self.joinable = len(self.cells), False
        self.add_children(element)
        self.joinable = False
        for cell in self.cells[first:]:
            cell.metadata["tags"] = ["solution"]

    def add_references(self) -> None:
        page = f"{Path(BIBLIOGRAPHY).name}.html#"
        cited = {link.partition(page)[2] for link in self.markdown.links}
        entries = [
            f"- {self.markdown.title(entry)}"
            for entry in read_article(self.site, BIBLIOGRAPHY).select(".bibliography-entry")
            if entry["id"] in cited
        ]
        if entries:
            self.add_text("## References\n\n" + "\n".join(entries))


def write(site: Path, folder: Path) -> Path:
    """Write a subfolder of `folder` for each edition, and return the path of one wheel."""
    address = public_address()
    for edition in EDITIONS:
        (folder / edition).mkdir(parents=True)
        wheel = set_up.write_wheel(folder / edition)
        for page in notebook_pages():
            try:
                notebook = Handout(site, page, edition).notebook(wheel.name, address)
            except ValueError as error:
                raise ValueError(f"{page.name}: {error}") from error
            path = folder / edition / page.notebook.name
            path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
    return wheel


def main() -> None:
    site, target = build.current_site(), build.OUTPUT / "handouts"
    for edition in EDITIONS:
        for wheel in (target / edition).glob("hivlib-*.whl"):  # of an earlier version, perhaps
            wheel.unlink()
        source, scripts = site / "downloads" / edition, shutil.ignore_patterns("*.js")
        shutil.copytree(source, target / edition, ignore=scripts, dirs_exist_ok=True)
        print(f"The {edition}'s notebooks are in {target / edition}")


if __name__ == "__main__":
    try:
        main()
    except build.BuildError as error:
        sys.exit(str(error))
