"""A fresh copy of the checkout, which shares its .venv and starts with its built site."""

import os
import shutil
import subprocess

from tools import build
from tools.pages import ROOT

# As in a new shell: nothing of an outer make, and no environment made active.
ENVIRONMENT = {k: v for k, v in os.environ.items() if not k.startswith(("MAKE", "MFLAGS"))}
MAKE = ["make", "--assume-old=.venv/.installed"]


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def fresh_copy(folder, site=None):
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listed.split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, folder / name)
    if site:
        shutil.copytree(site, folder / "_build/html")
        shutil.copy(build.STAMP, folder / "_build")
    (folder / ".venv").symlink_to(ROOT / ".venv")
    run("git", "init", "--quiet", cwd=folder)
    run("git", "config", "user.name", "test", cwd=folder)
    run("git", "config", "user.email", "test@example.invalid", cwd=folder)
    run("git", "add", "--all", cwd=folder)
    run("git", "commit", "--quiet", "--no-gpg-sign", "--message", "Copy", cwd=folder)
    return folder
