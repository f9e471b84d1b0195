"""The public address, and the set-up cell when it cannot install. tests/commands has it succeed."""

import os
import subprocess
import sys

import pytest

from tests.serving import served
from tools import address, build, set_up

WHEEL = "hivlib-1.0.0-py3-none-any.whl"


@pytest.mark.parametrize(
    ("setting", "meant"),
    [
        (None, ""),
        ("", ""),
        ("http://127.0.0.1:8000", "http://127.0.0.1:8000/"),
        ("https://example.org/~ada/hiv//", "https://example.org/~ada/hiv/"),
    ],
)
def test_an_address_ends_in_one_slash(setting, meant):
    assert address.checked(setting) == meant


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("example.org/hiv", "must be empty, or the address"),
        ("https://ada:secret@example.org/", "must be empty"),
        ("https://example.org/?a=1", "must be empty"),
        ('https://example.org/"><b>', "must be empty"),
        (True, "must be empty"),
        ("https://example.org/index.html", "Give its folder"),
        ("https://github.com/OWNER/REPOSITORY.git", "https://OWNER.github.io/REPOSITORY/"),
    ],
)
def test_a_bad_address_stops_the_build_at_once(setting, cause, monkeypatch):
    monkeypatch.setattr(address, "settings", lambda name: {"html": {"baseurl": setting}})
    monkeypatch.setattr(build, "LOCK", None)  # so that nothing can be built or removed
    with pytest.raises(build.BuildError, match=cause):
        build.build()


@pytest.mark.parametrize(
    ("site", "repository"),
    [("OWNER.github.io/NAME", "OWNER/NAME"), ("OWNER.github.io", "OWNER/OWNER.github.io")],
)
def test_an_address_on_github_pages_names_the_repository_to_launch(site, repository):
    colab, binder = address.launch_links(f"https://{site}/", "a.ipynb").values()
    assert colab.endswith(f"google.com/github/{repository}/blob/student-notebooks/a.ipynb")
    assert binder.endswith(f"/v2/gh/{repository}/student-notebooks?urlpath=lab/tree/a.ipynb")


@pytest.mark.parametrize("site", ["", "https://example.org/", "https://a.github.io.example.org/"])
def test_no_button_is_offered_that_could_not_work(site):
    assert address.launch_links(site, "a.ipynb") == {}


def without_hivlib(site, folder):
    """Run the cell where no package can be imported, and return the last line of its error."""
    command = [sys.executable, "-I", "-S", "-c", set_up.cell(WHEEL, site).source]
    offline = {"PIP_NO_INDEX": "1", "no_proxy": "127.0.0.1"}
    done = subprocess.run(
        command, cwd=folder, env=os.environ | offline, capture_output=True, text=True
    )
    assert done.returncode == 1
    return done.stderr.splitlines()[-1]


def test_with_no_wheel_and_no_address_the_cell_says_what_to_do(tmp_path):
    assert f"hivlib is not installed. Put the file {WHEEL}" in without_hivlib("", tmp_path)


def test_a_site_that_lacks_the_wheel_is_named(tmp_path):
    with served(tmp_path) as (site, requested):
        error = without_hivlib(site, tmp_path)
    assert f"/downloads/{WHEEL}" in requested
    assert f"could not install {site}downloads/{WHEEL}" in error and "Put the file" in error


def test_a_wheel_beside_the_notebook_comes_before_the_site(tmp_path):
    (tmp_path / WHEEL).write_text("cut short")
    with served(tmp_path) as (site, requested):
        error = without_hivlib(site, tmp_path)
    assert not requested
    assert f"could not install {(tmp_path / WHEEL).as_uri()}" in error


def test_the_cell_runs_no_installer_when_hivlib_is_there(monkeypatch, capsys):
    monkeypatch.delattr(subprocess, "run")
    exec(set_up.cell(WHEEL, "").source, {})
    assert capsys.readouterr() == ("", "")
