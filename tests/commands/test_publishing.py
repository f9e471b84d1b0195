"""The Colab and Binder buttons, and the branch that they open."""

import re

import nbformat
from bs4 import BeautifulSoup

from tests.commands.checkout import fresh_copy, run
from tests.tools.small_book import build_small_book

CHAPTER = "01-model.ipynb"


def test_each_launch_button_names_a_students_notebook_on_the_pushed_branch(site, tmp_path):
    checkout, remote = fresh_copy(tmp_path / "checkout"), tmp_path / "remote.git"
    run("git", "init", "--quiet", "--bare", remote, cwd=tmp_path)
    for _ in range(2):  # each publication replaces the last
        run("bash", ".ci/push-notebooks", site, remote, cwd=checkout)
    assert run("git", "status", "--porcelain", cwd=checkout) == ""

    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("# Title")])
    address = "https://OWNER.github.io/NAME"
    built = build_small_book(tmp_path / "small", CHAPTER, nbformat.writes(notebook), address)
    assert built.returncode == 0, built.stderr
    html = (tmp_path / "small/_build/html/book/01-model.html").read_text("utf-8")
    links = BeautifulSoup(html, "html.parser").select(".dropdown-launch-buttons a")
    colab, binder = (link["href"] for link in links)
    branch, path = re.search("/github/OWNER/NAME/blob/(.*)/(.*)", colab).groups()
    assert binder.endswith(f"/gh/OWNER/NAME/{branch}?urlpath=lab/tree/{path}")
    pushed = run("git", "show", f"{branch}:{path}", cwd=remote)
    assert pushed == (site / "downloads" / "student" / CHAPTER).read_text("utf-8")
    wheel = run("git", "show", f"{branch}:requirements.txt", cwd=remote)
    files = run("git", "ls-tree", "--name-only", branch, cwd=remote).split()
    assert {wheel[2:].partition("[")[0], "runtime.txt"} <= set(files)
