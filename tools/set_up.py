"""What lets a notebook run on a new machine: hivlib's wheel, and the cell that installs it."""

import contextlib
from pathlib import Path

from hatchling.build import build_wheel
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from tools.pages import ROOT

TAG = "set-up"
# It names a file or an address, and never the bare name, which on PyPI may be a stranger's.
SOURCE = """\
# @title Set-up: install the book's libraries, hivlib and hivcourse, if they are missing
def install_hivlib(wheel, downloads, sbml):
    import importlib.util, pathlib, site, subprocess, sys

    if sys.version_info < (3, 11):
        raise RuntimeError(f"hivlib needs Python 3.11 or later, not {sys.version.split()[0]}.")
    wanted, advice = [], "Check your network."
    if not importlib.util.find_spec("hivcourse"):
        cure = f"Put the file {wheel}, from the book's Downloads page, beside this notebook"
        cure += " (in Colab, upload it in the Files pane), and run this cell again."
        here = pathlib.Path(wheel).resolve()
        if not here.exists() and not downloads:
            raise RuntimeError(f"hivlib is not installed. {cure}")
        wanted.append(here.as_uri() if here.exists() else downloads + wheel)
        advice = advice if here.exists() else f"Check your network, or: {cure}"
    if sbml and not importlib.util.find_spec("libsbml"):
        wanted.append("python-libsbml")
    if not wanted:
        return
    print("Installing what this notebook needs. This may take a few minutes.")
    command = [sys.executable, "-m", "pip", "install", "--quiet", *wanted]
    pip = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if pip.returncode:
        print(pip.stderr, file=sys.stderr)
        raise RuntimeError(f"pip could not install {wanted[0]}, for the reason above. {advice}")
    if site.ENABLE_USER_SITE:  # where pip installs if it may not write to Python's own folder
        site.addsitedir(site.getusersitepackages())
    importlib.invalidate_caches()
    print("Installed. If an import fails, restart the kernel; if a widget does, reload the page.")


install_hivlib(ARGUMENTS)"""


def write_wheel(folder: Path) -> Path:
    """Build hivlib's wheel in a folder, by hatchling itself so that nothing is fetched."""
    folder = folder.resolve()
    with contextlib.chdir(ROOT):
        return folder / build_wheel(str(folder))


def cell(wheel: str, address: str, *, sbml: bool = False) -> NotebookNode:
    """Return a cell that installs the wheel of this name, from beside it or else from the site."""
    downloads = f"{address}downloads/" if address else ""
    source = SOURCE.replace("ARGUMENTS", f"{wheel!r}, downloads={downloads!r}, sbml={sbml}")
    # JupyterLab and Colab each have their own way to fold a cell.
    folded = {"jupyter": {"source_hidden": True}, "cellView": "form"}
    return new_code_cell(source, metadata={"tags": [TAG], **folded})
