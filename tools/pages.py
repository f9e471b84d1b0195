"""The book's pages: their order, and their content as the built site has it."""

import copy
from functools import cache
from pathlib import Path
from typing import NamedTuple

import yaml
from bs4 import BeautifulSoup, SoupStrainer, Tag

ROOT = Path(__file__).resolve().parent.parent
BIBLIOGRAPHY = "book/appendix/bibliography"


class Page(NamedTuple):
    name: str  # as in _toc.yml, such as "book/01-model"
    part: str  # the caption of its part; empty for the front page

    @property
    def notebook(self) -> Path:
        return ROOT / f"{self.name}.ipynb"


def settings(name: str | Path) -> dict:
    return yaml.safe_load((ROOT / name).read_text(encoding="utf-8"))


def pages() -> list[Page]:
    """Return every page, in reading order."""
    toc = settings("_toc.yml")
    parts = toc.get("parts", [])
    chapters = [Page(c["file"], part["caption"]) for part in parts for c in part["chapters"]]
    return [Page(toc["root"], ""), *chapters]


def notebook_pages() -> list[Page]:
    return [page for page in pages() if page.notebook.exists()]


def read_article(site: Path, name: str) -> Tag:
    """Return a page's content, without the frame, scripts, aids to navigation or answer boxes."""
    return copy.copy(_article_of((site / f"{name}.html").read_text(encoding="utf-8")))


@cache  # parsing is much of a build's time, and each page is wanted three times
def _article_of(html: str) -> Tag:
    soup = BeautifulSoup(html, "html.parser", parse_only=SoupStrainer("article"))
    article = one(soup, "article.bd-article")
    scripts = "script:not(.hiv-solutions)"  # that one is an explorer's data, and does not run
    answer_boxes = ".hiv-answer, .hiv-answer-note, .hiv-answer-progress"
    for extra in article.select(f"{scripts}, a.headerlink, .site-only, {answer_boxes}"):
        extra.decompose()
    return article


def one(element: Tag, selector: str) -> Tag:
    """Return the first match of a CSS selector that must have one."""
    match = element.select_one(selector)
    if match is None:
        raise ValueError(f"Expected {selector} in: {element.get_text()[:80].strip()}")
    return match


def classes(element: Tag) -> set[str]:
    return set(element.get_attribute_list("class"))
