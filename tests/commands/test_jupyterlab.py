"""The widgets in a real JupyterLab, which the tests start on this machine's loopback address."""

import json
import os
import re
import secrets
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 240_000  # ms; a slow machine must not fail a test that is not about speed
SETTINGS = {
    # Draw every cell, in view or not; and ask nobody for news.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    """A JupyterLab with folders of its own; yields the folder it serves, its address and token."""
    home, token = tmp_path_factory.mktemp("jupyter"), secrets.token_hex(16)
    served = home / "notebooks"
    served.mkdir()
    for name, settings in SETTINGS.items():
        path = home / f"config/lab/user-settings/@jupyterlab/{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(settings))
    folders = {
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_RUNTIME_DIR": "run",
        "IPYTHONDIR": "ipython",
    }
    folders["JUPYTER_DATA_DIR"] = "data"
    environment = {name: str(home / folder) for name, folder in folders.items()}
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        "--expose-app-in-browser",
    ]
    options += [f"--IdentityProvider.token={token}", "--LabApp.extension_manager=readonly"]
    with (home / "log").open("w") as log:
        process = subprocess.Popen(
            [sys.executable, "-m", "jupyterlab", *options],
            cwd=served,
            env={**os.environ, **environment, "PYTHONPATH": str(ROOT)},
            stdout=log,
            stderr=log,
        )
    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while not (found := re.search(r"http://127.0.0.1:[1-9]\d*/", (home / "log").read_text())):
            assert process.poll() is None and time.monotonic() < deadline, (
                home / "log"
            ).read_text()
            time.sleep(0.2)
        yield served, found[0], token
    finally:
        process.terminate()
        process.wait(60)


@pytest.fixture
def run_notebook(server, browser):
    """Open a notebook with no stored outputs, run every cell, and return the page."""
    served, address, token = server
    context = browser.new_context(viewport={"width": 1200, "height": 1000})
    context.set_default_timeout(PATIENCE)
    context.route(lambda url: url.startswith("http") and address not in url, lambda r: r.abort())

    def run_notebook(name, cells):
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        cells = [*cells, nbformat.v4.new_code_cell("print('ran', 'to the end')")]
        nbformat.write(
            nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), served / name
        )
        page = context.new_page()
        page.goto(f"{address}lab/workspaces/{Path(name).stem}/tree/{name}?token={token}")
        session = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session"
        page.wait_for_function(f"{session}?.kernel?.status === 'idle'")
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => {})")
        expect(page.locator(".jp-OutputArea-output").last).to_contain_text("ran to the end")
        return page

    yield run_notebook
    context.close()


def python(page, code):
    """Run a statement in the notebook's kernel, and return what it prints."""
    return page.evaluate(
        """async (code) => {
          const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
          const future = kernel.requestExecute({ code });
          let text = '';
          future.onIOPub = ({ content }) => { text += content.text ?? content.evalue ?? ''; };
          await future.done;
          return text.trim();
        }""",
        code,
    )


def assert_prints(page, expression, expected):
    """Wait for a value, since a widget's messages travel apart from the cells'."""
    deadline = time.monotonic() + 30
    while (got := python(page, f"print({expression})")) != expected:
        assert time.monotonic() < deadline, got
        time.sleep(0.2)


def test_a_chapter_runs_and_its_explorer_and_python_follow_each_other(run_notebook):
    chapter = nbformat.read(ROOT / "book/01-model.ipynb", as_version=4)
    for cell in chapter.cells:
        if cell.cell_type == "code":
            cell.outputs = []
    page = run_notebook("chapter.ipynb", chapter.cells)
    root = page.locator(".hiv-explorer").first

    root.get_by_role("slider", name="virions per infected cell").press("Home")
    assert_prints(page, "explorer.parameters.N", "6.25")
    root.get_by_role("button", name="Pin this run").click()
    assert_prints(page, "explorer.pinned and explorer.pinned['N']", "6.25")

    assert python(page, "explorer.choose('E3')") == ""
    expect(root.locator(".hiv-outcome")).to_contain_text("antibodies only")
    expect(root.get_by_role("textbox", name="activation of antibodies")).to_have_value("0.0003")
    root.get_by_role("button", name="Reset").click()
    assert_prints(page, "explorer.g, explorer.N, explorer.pinned", "0.00013 2000.0 None")


def test_the_panel_solves_and_a_hand_made_treatment_reaches_python(run_notebook):
    sources = [
        "from hivcourse.widgets import SolverPanel, TreatmentExplorer",
        "panel = SolverPanel()\npanel",
        "explorer = TreatmentExplorer()\nexplorer",
    ]
    page = run_notebook("panel.ipynb", map(nbformat.v4.new_code_cell, sources))
    page.get_by_role("button", name="Solve", exact=True).click()
    expect(page.get_by_text("Best found: J = -4557.2")).to_be_visible()
    assert_prints(page, "panel.result.converged", "True")

    page.get_by_role("slider", name="u₁ on day 10", exact=True).press("End")
    assert_prints(page, "explorer.treatment(5)", "(0.5, 0.0)")
    for key in ("ArrowLeft", "ArrowDown", "ArrowDown", "ArrowDown", "ArrowUp", "ArrowRight"):
        page.keyboard.press(key)  # JupyterLab binds these to moving between cells
    assert_prints(page, "explorer.u1[1]", "0.98")
    shown = python(page, "print(f'{explorer.J:.0f}')")
    text = page.locator(".hiv-outcome").inner_text().replace("−", "-")
    assert float(re.search(r"Your J is (\S+):", text)[1]) == pytest.approx(float(shown), abs=1)
