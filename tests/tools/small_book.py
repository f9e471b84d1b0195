"""Build a book of one page with the project's own settings, which takes seconds."""

import re
import shutil
import subprocess
import sys

from tools.pages import ROOT


def build_small_book(folder, name, text, address=""):
    for part in ("tools", "book/_static", "book/_templates"):
        shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("node_modules"))
    shutil.copy(ROOT / "book/references.bib", folder / "book")
    config = (ROOT / "_config.yml").read_text(encoding="utf-8")
    config = re.sub("baseurl: .*", f'baseurl: "{address}"', config)
    (folder / "_config.yml").write_text(config, encoding="utf-8")
    page = folder / "book" / name
    (folder / "_toc.yml").write_text(f"format: jb-book\nroot: book/{page.stem}\n")
    page.write_text(text, encoding="utf-8")
    command = [sys.executable, "-m", "tools.build"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)
