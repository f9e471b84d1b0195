"""What `make lab` puts in the student's folder. tests/commands opens it in JupyterLab."""

import re

import nbformat
import pytest

from tools import build, lab
from tools.pages import notebook_pages

NAMES = [page.notebook.name for page in notebook_pages()]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The student's folder, filled from a site whose notebooks hold only a title."""
    source = tmp_path / "downloads" / "student"
    source.mkdir(parents=True)
    for name in NAMES:
        title = nbformat.v4.new_markdown_cell(f"# On {name}\n\nWords.")
        nbformat.write(nbformat.v4.new_notebook(cells=[title]), source / name)
    monkeypatch.setattr(build, "current_site", lambda: tmp_path)
    lab.fill(tmp_path / "notebooks")
    return tmp_path / "notebooks"


def test_the_start_page_comes_first_and_links_to_every_notebook(folder):
    assert sorted(path.name for path in folder.iterdir()) == [lab.START, *sorted(NAMES)]
    (cell,) = nbformat.read(folder / lab.START, as_version=4).cells
    assert re.findall(r"\[On (.*)\]\((.*)\)", cell.source) == list(zip(NAMES, NAMES))


def test_saved_work_is_kept_and_a_renamed_notebook_comes_back(folder):
    fresh = (folder / NAMES[1]).read_bytes()
    (folder / NAMES[1]).rename(folder / "mine.ipynb")
    saved = {lab.START: "my notes", NAMES[0]: "my answers", NAMES[2]: "", "mine.ipynb": "more"}
    for name, text in saved.items():
        (folder / name).write_text(text)
    lab.fill(folder)
    assert {name: (folder / name).read_text() for name in saved} == saved
    assert (folder / NAMES[1]).read_bytes() == fresh


def test_a_full_folder_opens_even_if_the_site_cannot_be_built(folder, monkeypatch):
    def fail():
        raise build.BuildError("broken")

    monkeypatch.setattr(build, "current_site", fail)
    lab.fill(folder)
    (folder / NAMES[0]).unlink()
    with pytest.raises(build.BuildError):
        lab.fill(folder)
