"""Each student's notebook runs with its answers left blank and its optional sections removed."""

import os
import subprocess
import sys
import zipfile

import nbformat
from nbclient import NotebookClient

from tests.tools.test_handouts import every_page
from tools import handouts
from tools.pages import read_article


def core_of(site, name):
    article = read_article(site, name)
    for section in article.select(".optional-section"):
        section.extract()
    return article


@every_page
def test_the_required_part_of_a_students_notebook_runs_on_the_wheel(
    site, page, tmp_path, monkeypatch
):
    (wheel,) = (site / "downloads" / "student").glob("*.whl")
    monkeypatch.setattr(handouts, "read_article", core_of)
    notebook = handouts.Handout(site, page, "student").notebook(wheel.name, "")
    assert not [cell for cell in notebook.cells if "\n*Optional.*" in cell.source]
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path)
    notebook.cells.append(nbformat.v4.new_code_cell("import hivlib\nprint(hivlib.__file__)"))
    client = NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}})
    client.execute(env={**os.environ, "PYTHONPATH": str(tmp_path)})
    assert notebook.cells[-1].outputs[0].text.startswith(str(tmp_path))
    assert not notebook.cells[1].outputs  # there was nothing to install
    for cell in notebook.cells:  # an answer cell is not filled in already
        if "answer" in cell.metadata.get("tags", []):
            assert not any(o.get("text", "").startswith("Right") for o in cell.get("outputs", []))


def test_no_handout_uses_a_name_that_only_a_hidden_check_or_a_solution_defines(site):
    notebooks = sorted(site.glob("downloads/*/*.ipynb"))
    assert len(notebooks) > 26
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", "--select=F821"]
    done = subprocess.run([*command, *notebooks], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
