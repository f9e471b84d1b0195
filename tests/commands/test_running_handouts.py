"""Each student's notebook runs from top to bottom, with its answers left blank."""

import os
import zipfile

import nbformat
from nbclient import NotebookClient

from tests.tools.test_handouts import every_page, handout
from tools import set_up
from tools.address import public_address


@every_page
def test_the_students_notebook_runs_on_the_wheel_beside_it(site, page, tmp_path):
    (wheel,) = (site / "downloads" / "student").glob("*.whl")
    notebook = handout(site, "student", page)
    assert notebook.cells[1].source == set_up.cell(wheel.name, public_address()).source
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
