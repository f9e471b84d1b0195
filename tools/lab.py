"""Open the student's notebooks in JupyterLab, on a start page.

Usage: python -m tools.lab [JupyterLab's options]

They are copied to the folder `notebooks`, which git and `make clean` leave alone. A file that is
already there is never replaced.
"""

import os
import shutil
import sys
from pathlib import Path

import nbformat
from nbformat.v4 import new_markdown_cell, new_notebook

from tools import build, extras
from tools.pages import ROOT, notebook_pages

FOLDER = ROOT / "notebooks"
START = "00-start-here.ipynb"
# These turn off two extensions: MyST's, which would number each equation again, and nbgrader's.
SETTINGS = Path(__file__).resolve().parent / "lab_settings"
WELCOME = """\
# Start here

These are your own copies of the book's chapters. Open one, and choose **Run ▸ Run All Cells**, or
press Shift+Enter to run a cell at a time.

{chapters}

**Exercises.** Each has a cell for your answer. Where that cell calls `check`, put your answer in
and run it: it says whether you are right, and gives a hint if you are not. The worked solutions are
on the book's site, which `make book` builds.

**Your work** is saved in the folder `notebooks`, and `make lab` never replaces a file there. For a
fresh copy of a chapter, or of this page, rename yours and run `make lab` again.

The book teaches modelling, and is not medical advice."""


def start_page(source: Path) -> str:
    """Return a notebook that links to each of the notebooks in the folder `source`."""
    lines = []
    for page in notebook_pages():
        notebook = nbformat.read(source / page.notebook.name, as_version=4)
        title = notebook.cells[0].source.splitlines()[0].removeprefix("# ")
        lines.append(f"- [{title}]({page.notebook.name})")
    welcome = new_markdown_cell(WELCOME.format(chapters="\n".join(lines)))
    return nbformat.writes(new_notebook(cells=[welcome], metadata=notebook.metadata))


def fill(folder: Path) -> None:
    """Give the folder those notebooks that it lacks. The site is built only if there are any."""
    names = [START, *(page.notebook.name for page in notebook_pages())]
    if all(os.path.lexists(folder / name) for name in names):
        return
    source = build.current_site() / "downloads" / "student"
    folder.mkdir(exist_ok=True)
    for name in names:
        if os.path.lexists(folder / name):
            continue
        draft = folder / f".{name}.part"  # so that a copy cut short is not taken for saved work
        if name == START:
            draft.write_text(start_page(source), encoding="utf-8")
        else:
            shutil.copyfile(source / name, draft)
        draft.rename(folder / name)


def main(options: list[str]) -> None:
    extras.install("lab")
    fill(FOLDER)
    print(f"Your notebooks are in {FOLDER}", flush=True)
    paths = [str(SETTINGS), os.environ.get("JUPYTER_CONFIG_PATH")]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, paths))
    from jupyterlab.labapp import LabApp  # which reads that variable

    where = [f"--ServerApp.root_dir={FOLDER}", f"--LabApp.default_url=/lab/tree/{START}"]
    LabApp.launch_instance([*where, *options])


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except build.BuildError as error:
        sys.exit(str(error))
