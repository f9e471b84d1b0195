"""`make lab`, `make edit`, and Run All in an empty environment, with a local address."""

import os
import re
import secrets
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import nbformat
import pytest
from playwright.sync_api import expect

from tests.commands.checkout import ENVIRONMENT, MAKE, fresh_copy, run
from tests.serving import served
from tools import handouts
from tools.pages import notebook_pages

PATIENCE = 900  # seconds
CHAPTER = "01-model.ipynb"
# Run in the empty environment. As in Run All, the first error stops it.
RUN_ALL = """
import sys, nbclient, nbformat
notebook = nbformat.read(sys.argv[1], as_version=4)
nbclient.execute(notebook, timeout=1200)
print(*(output.text for output in notebook.cells[1].outputs))
"""


@pytest.fixture(scope="module")
def checkout(site, tmp_path_factory):
    return fresh_copy(tmp_path_factory.mktemp("checkout"), site)


@pytest.fixture
def published(site, tmp_path, monkeypatch):
    """The student's notebooks of a site with an address, and the paths that are asked of it."""
    with served(tmp_path / "site") as (address, requested):
        monkeypatch.setattr(handouts, "public_address", lambda: address)
        folder = tmp_path / "site" / "downloads"
        shutil.copy(handouts.write(site, folder), folder)
        yield folder / "student", requested


@contextmanager
def opened(target, checkout, home, browser):
    """Type `make TARGET`, and open the address that it prints."""
    token, log = secrets.token_hex(16), home / "log"
    options = "--no-browser --allow-root --ip=127.0.0.1 --port=0 --expose-app-in-browser"
    options += " --LabApp.news_url=None --LabApp.extension_manager=readonly"
    options += " --LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"
    own = {f"JUPYTER_{kind}_DIR": str(home / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    with log.open("w") as file:
        process = subprocess.Popen(
            [*MAKE, target, f"OPTIONS={options}"],
            cwd=checkout,
            env={**ENVIRONMENT, **own, "JUPYTER_TOKEN": token},
            stdout=file,
            stderr=file,
            start_new_session=True,
        )
    try:
        deadline = time.monotonic() + PATIENCE
        while not (found := re.search(r"(http://127.0.0.1:[1-9]\d*/)(lab[^?]*)", log.read_text())):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
            context.set_default_timeout(PATIENCE * 1000 / 4)
            context.route(lambda url: found[1] not in url, lambda route: route.abort())
            page = context.new_page()
            page.goto(f"{found[0]}?token={token}")
            yield page
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGTERM)
        process.wait(60)


def test_make_lab_opens_the_start_page_and_keeps_saved_work(checkout, tmp_path, browser):
    with opened("lab", checkout, tmp_path, browser) as page:
        page.get_by_role("heading", name="Start here").first.wait_for()
        links = page.locator(".jp-RenderedMarkdown li a")
        expect(links).to_have_count(len(notebook_pages()))
        expect(page.get_by_role("menuitem", name="Nbgrader")).to_have_count(0)
        links.first.click()
        page.locator(".jp-RenderedMarkdown mjx-container").first.wait_for()  # and not MyST's KaTeX
        page.evaluate("""async () => {
          const { context, content } = jupyterapp.shell.currentWidget;
          content.model.sharedModel.addCell({ cell_type: "markdown", source: "My own answer" });
          await context.save();
        }""")
    saved = (checkout / "notebooks" / CHAPTER).read_text(encoding="utf-8")
    assert "My own answer" in saved and "Solution to" not in saved and "{cite" not in saved

    (checkout / "notebooks" / "refresher.ipynb").unlink()
    with opened("lab", checkout, tmp_path, browser) as page:
        page.get_by_role("heading", name="Start here").first.wait_for()
    assert (checkout / "notebooks" / "refresher.ipynb").exists()
    assert (checkout / "notebooks" / CHAPTER).read_text(encoding="utf-8") == saved
    assert run("git", "status", "--porcelain", cwd=checkout) == ""


def test_make_edit_opens_the_sources(checkout, tmp_path, browser):
    with opened("edit", checkout, tmp_path, browser) as page:
        page.locator(".jp-DirListing-itemText", has_text="references.bib").wait_for()
        expect(page.locator(".jp-DirListing-itemText", has_text=CHAPTER)).to_be_visible()


def test_run_all_works_in_an_empty_environment(published, tmp_path):
    (notebooks, requested), desk = published, tmp_path / "desk"
    (wheel,) = notebooks.glob("*.whl")
    desk.mkdir()
    run(sys.executable, "-m", "venv", "empty", cwd=tmp_path)
    python = tmp_path / "empty" / "bin" / "python"
    run(python, "-m", "pip", "install", "--quiet", "ipykernel", "nbclient", cwd=desk)
    assert "numpy" not in run(python, "-m", "pip", "list", cwd=desk)

    def run_all(name):
        shutil.copy(notebooks / name, desk)
        return run(python, "-c", RUN_ALL, name, cwd=desk)

    assert "Installed." in run_all(CHAPTER)
    assert f"/downloads/{wheel.name}" in requested
    assert "libsbml" not in run(python, "-m", "pip", "list", cwd=desk)
    # Every other notebook imports only what that cell installed, or libSBML, which its own does.
    imports = {
        line
        for path in notebooks.glob("*.ipynb")
        for cell in nbformat.read(path, as_version=4).cells
        if cell.cell_type == "code"
        for line in re.findall(r"(?m)^(?:from|import) ([\w.]+)", cell.source)
    }
    run(python, "-c", f"import {', '.join(imports - {'libsbml'})}", cwd=desk)
    assert run_all("refresher.ipynb").strip() == ""

    requested.clear()
    run(python, "-m", "pip", "uninstall", "--yes", "hivlib", cwd=desk)
    shutil.copy(wheel, desk)
    assert "Installed." in run_all("refresher.ipynb")
    assert not requested
