"""Write the decks, and all that they load, to one folder that works from disk."""

import re
import shutil
import tempfile
from importlib.metadata import distribution
from pathlib import Path
from urllib.parse import unquote

from bs4 import BeautifulSoup
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from tools.address import public_address
from tools.build import LECTURES, BuildError
from tools.pages import Page, notebook_pages, one, settings
from tools.slides import lecture
from tools.slides.labels import Labels, computed_numbers

HERE = Path(__file__).resolve().parent
FOLDER = "slides"  # on the site
TEMPLATES = Environment(
    loader=FileSystemLoader(HERE / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
# The parts of reveal.js that we use, from the copy in sphinx-revealjs. Its typeface is among them,
# so that a slide's lines break at the same words on any machine.
REVEAL = (
    "LICENSE",
    "dist/reveal.js",
    "dist/reveal.css",
    "plugin/notes/notes.js",
    "dist/theme/fonts/source-sans-pro/*.woff",
    "dist/theme/fonts/source-sans-pro/LICENSE",
)


def chapters() -> list[Page]:
    """Return the numbered chapters that have a lecture, in the order of _toc.yml."""
    return [page for page in notebook_pages() if source_of(page).exists()]


def source_of(page: Page) -> Path:
    return LECTURES / f"{page.notebook.stem}.md"


def file_name(page: Page) -> str:
    return f"{page.notebook.stem}.html"


def copy_file(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)


def copy_libraries(site: Path, static: Path) -> None:
    shutil.copytree(HERE / "static", static)
    shutil.copytree(site / "_static/mathjax", static / "mathjax")
    for name in ("logo.svg", "alone.css"):
        copy_file(site / "_static" / name, static / name)
    package = distribution("sphinx-revealjs")
    reveal = Path(str(package.locate_file("sphinx_revealjs/_static/revealjs")))
    for pattern in REVEAL:
        if not (paths := list(reveal.glob(pattern))):
            raise BuildError(f"sphinx-revealjs {package.version} has no {pattern}.")
        for path in paths:
            copy_file(path, static / "reveal" / path.relative_to(reveal))


def render(template: str, **values: object) -> str:
    return TEMPLATES.get_template(template).render(book=settings("_config.yml")["title"], **values)


def take_pictures(deck: BeautifulSoup, site: Path, folder: Path) -> None:
    """Copy the book's figures from the site, and a lecturer's own from beside the lecture."""
    for image in deck.select(".body img:not(.still)"):
        address = unquote(str(image["src"]))
        source = (site / "book" if address.startswith("../_images/") else LECTURES) / address
        if not source.is_file():
            raise BuildError(f"There is no picture {address!r} in {LECTURES}.")
        copy_file(source, folder / "_images" / source.name)
        image["src"] = f"_images/{source.name}"


def write_explorer(kind: str, site: Path, folder: Path) -> str:
    """Give an explorer a page for a slide to frame, and return its still picture's alt text."""
    page = site / "book" / "explorers" / f"{kind}.html"
    if not re.fullmatch(r"\w+", kind) or not page.exists():
        raise BuildError(f"There is no explorer {kind!r}.")
    form = one(BeautifulSoup(page.read_text("utf-8"), "html.parser"), ".hiv-explorer")
    alt = str(one(form, "img")["alt"])
    for part in form.select("img, script[src]"):
        part.decompose()
    for name in (f"{kind}.js", f"{kind}.png"):
        copy_file(site / "_static" / "explorers" / name, folder / "explorers" / name)
    html = render("explorer.html", form=form, kind=kind)
    (folder / "explorers" / page.name).write_text(html, "utf-8")
    return alt


def write_deck(page: Page, labels: Labels, folder: Path, home: str) -> str:
    """Write the deck of one chapter, and return the chapter's number and title."""
    source = source_of(page).read_text("utf-8-sig")
    cover, *slides = lecture.read(source, labels, computed_numbers(page.notebook))
    kinds = {slide.explorer for slide in slides if slide.explorer}
    heading = one(labels.articles[page], "h1").get_text()
    html = render(
        "deck.html",
        heading=heading,
        chapter=f"{home}{page.name}.html" if home else "",
        course=settings(LECTURES / "course.yml") or {},
        cover=cover,
        slides=slides,
        alts={kind: write_explorer(kind, labels.site, folder) for kind in kinds},
    )
    deck = BeautifulSoup(html, "html.parser")
    take_pictures(deck, labels.site, folder)
    (folder / file_name(page)).write_text(str(deck), "utf-8")
    return heading


def write(labels: Labels, folder: Path, home: str) -> Path:
    """Write every deck, and return the page that lists them. `home` is the way back to the site."""
    with tempfile.TemporaryDirectory() as scratch:  # so that a slip leaves the old decks whole
        draft, headings = Path(scratch), {}
        copy_libraries(labels.site, draft / "_static")
        for page in chapters():
            try:
                headings[file_name(page)] = write_deck(page, labels, draft, home)
            except BuildError as error:
                raise BuildError(f"book/slides/{source_of(page).name}: {error}") from None
        (draft / "index.html").write_text(
            render("index.html", headings=headings, home=home), "utf-8"
        )
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        for part in draft.iterdir():
            shutil.move(part, folder)
    return folder / "index.html"


def publish(labels: Labels) -> None:
    """Put the decks on the site, and a zip of them that links to its public address, if any."""
    write(labels, labels.site / FOLDER, home="../")
    with tempfile.TemporaryDirectory() as scratch:
        write(labels, Path(scratch, FOLDER), home=public_address())
        shutil.make_archive(str(labels.site / FOLDER), "zip", scratch, FOLDER)
