"""The printed editions of the book, and their offer on the site once `make pdf` has made them."""

import re
import shutil
from pathlib import Path

DOWNLOADS = "book/appendix/downloads.html"
FILES = {"instructor": "hiv-dynamics.pdf", "student": "hiv-dynamics-student.pdf"}
WORDS = {"instructor": "The whole book", "student": "The student’s edition, with no solutions"}
STAMP = "pdf.sha256"  # the digest of the sources that they were printed from
# The book is printed from the site, so the site leaves a place for the links to be put in later.
PLACE = '<div class="site-only pdf-offer">{}</div>'
NOT_PRINTED = "<p>The PDFs were not printed for this copy of the site.</p>"


def are_current(folder: Path, digest: str) -> bool:
    """Say whether the PDFs in `folder` were printed from sources with this digest."""
    needed = [folder / name for name in (STAMP, *FILES.values())]
    return all(path.exists() for path in needed) and (folder / STAMP).read_text() == digest


def offer(site: Path, folder: Path, digest: str) -> None:
    """Put the PDFs in `folder` on the site, if they are current."""
    page = site / DOWNLOADS
    if not page.exists() or not are_current(folder, digest):
        return
    items = ""
    for edition, name in FILES.items():
        size = Path(shutil.copy(folder / name, site / "downloads")).stat().st_size
        link = f'<a class="reference offer" download href="../../downloads/{name}">'
        items += f"<li><p>{link}{WORDS[edition]}</a> (PDF, {size / 1e6:.0f} MB)</p></li>"
    links = PLACE.format(f'<ul class="simple">{items}</ul>')
    html = re.sub(PLACE.format(".*?"), links, page.read_text(encoding="utf-8"))
    page.write_text(html, encoding="utf-8")
