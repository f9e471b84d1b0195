"""Run notebooks and store their outputs, leaving alone any notebook that has not changed.

Usage: python -m tools.refresh [NOTEBOOK ...]
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from hivcourse.widgets._page_form import Form, rewrite_forms
from tools import figures
from tools.site import answer_cells

BOOK = Path(__file__).resolve().parent.parent / "book"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "file_extension": ".py", "pygments_lexer": "ipython3"},
}


def fold_solutions(notebook: nbformat.NotebookNode) -> None:
    """Collapse the cells of each solution in JupyterLab, which ignores the directives."""
    inside = False
    for cell in notebook.cells:
        prose = cell.source if cell.cell_type == "markdown" else ""
        inside = inside or "{solution-start}" in prose
        cell.metadata.pop("jupyter", None)
        if inside:
            cell.metadata["jupyter"] = {"source_hidden": True}
            if cell.cell_type == "code":
                cell.metadata["jupyter"]["outputs_hidden"] = True
        inside = inside and "{solution-end}" not in prose


def state_digits(notebook: nbformat.NotebookNode) -> None:
    for cell in notebook.cells:
        if cell.cell_type == "code" and "answer" in cell.metadata.get("tags", []):
            cell.source = answer_cells.with_digits(cell.source)


def without_script(form: Form) -> str:
    """Leave out an explorer's script, since the build gives it the present one."""
    return form._replace(script="").html()


def refresh(path: Path) -> bool:
    """Run one notebook and store it; return whether the file changed."""
    notebook = nbformat.read(path, as_version=4)
    state_digits(notebook)
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=600,
        record_timing=False,
        coalesce_streams=True,
        store_widget_state=False,
        resources={"metadata": {"path": str(path.parent)}},
        extra_arguments=[f"--IPKernelApp.exec_lines={figures.LOAD}"],
    )
    # Keep what a slider's function draws among the cell's own outputs, as nbval does.
    client.comm_open_handlers = {}
    client.execute()
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        if "outputs" in cell:  # a progress line leaves an empty display, on slow machines only
            cell.outputs = [output for output in cell.outputs if output.get("data") != {}]
        for output in cell.get("outputs", []):
            # This points to a model in a kernel that is gone; the picture or page form remains.
            data = output.get("data", {})
            data.pop("application/vnd.jupyter.widget-view+json", None)
            if "text/html" in data:
                data["text/html"] = rewrite_forms(data["text/html"], without_script)
    fold_solutions(notebook)
    text = nbformat.writes(notebook) + "\n"
    changed = text != path.read_text(encoding="utf-8")
    if changed:
        path.write_text(text, encoding="utf-8", newline="\n")
    return changed


def main() -> None:
    everything = [p for p in sorted(BOOK.rglob("*.ipynb")) if ".ipynb_checkpoints" not in p.parts]
    for path in [Path(name) for name in sys.argv[1:]] or everything:
        print(f"{path.name}: {'refreshed' if refresh(path) else 'unchanged'}", flush=True)


if __name__ == "__main__":
    main()
