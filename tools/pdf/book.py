"""Print the book, with its solutions or without.

The pages of the built site are joined into one document, which Chromium prints twice: the first
printing finds the page numbers for the contents.
"""

import copy
import io
import json
import posixpath
import tempfile
from html import escape
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup, Tag
from playwright.sync_api import Browser
from pypdf import PdfReader, PdfWriter

from tools import build
from tools.pages import Page, one, pages, read_article, settings

HERE = Path(__file__).resolve().parent
OLDEST_CHROMIUM = 131  # the first that prints in the margins of a page, where its number goes

EDITION_NOTES = {
    "instructor": "This is the printed form of the book, with every solution.",
    "student": "This is the student’s edition of the book, which has no solutions.",
}
STILL = """<figure>{picture}
<figcaption>A still picture of the interactive panel, at its first settings.</figcaption>
</figure>"""

DOCUMENT = """<!DOCTYPE html>
<html lang="en-GB" data-theme="light">
<head>
<meta charset="utf-8">
<title>{title}</title>
<link rel="stylesheet" href="{static}/pygments.css">
<link rel="stylesheet" href="{here}/book.css">
<style>{running_heads}</style>
<script src="{here}/book.js"></script>
<script defer src="{static}/mathjax/tex-chtml.js"></script>
</head>
<body>
<header class="title-page">
<img src="{static}/logo.svg" alt="">
<p class="title">{title}</p>
<p class="subtitle">An open, executable textbook</p>
<p class="note">{edition_note} On the site and in the
notebooks the explorers move, and the code that draws each figure can be unfolded.</p>
<p class="note">It teaches modelling, and is not medical advice.<br>© {copyright} {author}</p>
</header>
<nav><p class="title">Contents</p>{contents}</nav>
{articles}
</body>
</html>"""


def anchor(name: str, fragment: str = "") -> str:
    """Return the id, in the joined document, of a page or of a place on it."""
    return f"{name.replace('/', '-')}--{fragment}"


def for_print(site: Path, page: Page, names: set[str]) -> Tag:
    """Return a page's content, unfolded, with ids and links that suit the joined document."""
    article, folder = read_article(site, page.name), posixpath.dirname(page.name)
    for extra in article.select(
        "a:has(.viewcode-link), .toctree-wrapper, style, link, .tag_answer"
    ):
        extra.decompose()
    for cell in article.select(".cell:has(img)"):  # the code that draws a figure stays folded away
        for code in cell.select("details.above-input"):
            code.decompose()
    for widget in article.select(".hiv-explorer, .hiv-panel"):
        picture = one(widget, "img.hiv-picture")
        still = one(BeautifulSoup(STILL.format(picture=picture), "html.parser"), "figure")
        if widget.has_attr("id"):  # the Explorers page links to it
            still["id"] = widget["id"]
        widget.replace_with(still)
    for fold in article.select("details"):
        fold["open"] = ""
    for heading in article.select("section[id] > :is(h1, h2, h3, h4)"):
        # A section may open at the foot of one page and have its heading on the next.
        section = heading.find_parent("section")
        assert section is not None
        heading["id"] = section.attrs.pop("id")
        heading.extend(heading.find_previous_siblings("span"))
    for element in article.select("[id]"):
        element["id"] = anchor(page.name, str(element["id"]))
    for image in article.select("img:not([src^='data:'])"):
        image["src"] = (site / folder / unquote(str(image["src"]))).resolve().as_uri()
        del image["loading"]
    for link in article.select("a[href]"):
        address = urlsplit(str(link["href"]))
        path = posixpath.normpath(posixpath.join(folder, address.path)).removesuffix(".html")
        name = path if address.path else page.name
        if address.scheme:
            continue
        if name in names:
            link["href"] = f"#{anchor(name, unquote(address.fragment))}"
        else:  # a download or a source listing, which only the site has
            link.unwrap()
    article.attrs = {"id": anchor(page.name), "style": f"page: {anchor(page.name)}"}
    return article


def remove_solutions(articles: list[Tag]) -> None:
    """Take the solutions out, and leave as plain words any link that led into one."""
    gone = set()
    for article in articles:
        for solution in article.select("details.solution"):
            gone |= {f"#{element.get('id')}" for element in [solution, *solution.select("[id]")]}
            solution.decompose()
    for article in articles:
        for link in article.select("a[href]"):
            if link["href"] in gone:
                link.unwrap()


def document(site: Path, edition: str) -> str:
    """Return the whole book as one HTML document."""
    book, config = pages(), settings("_config.yml")
    articles = [for_print(site, page, {page.name for page in book}) for page in book]
    if edition == "student":
        remove_solutions(articles)
    contents, heads, part = [], [], ""
    for page, article in zip(book, articles):
        if page.part != part:
            part = page.part
            contents.append(f'<p class="part">{escape(part)}</p>')
        for heading in article.select("section > :is(h1, h2)"):
            entry = copy.copy(heading)
            for target in entry.select("[id]"):
                del target["id"]
            contents.append(
                f'<a class="{heading.name}" href="#{heading["id"]}">'
                f'<span class="entry">{entry.decode_contents()}</span>'
                '<span class="dots"></span><span class="page"></span></a>'
            )
        head = json.dumps(one(article, "h1").get_text(), ensure_ascii=False)
        heads.append(f"@page {article['id']} {{ @top-right {{ content: {head}; }} }}")
    return DOCUMENT.format(
        **{key: escape(config[key]) for key in ("title", "author", "copyright")},
        edition_note=EDITION_NOTES[edition],
        static=(site / "_static").as_uri(),
        here=HERE.as_uri(),
        running_heads="\n".join(heads),
        contents="\n".join(contents),
        articles="\n".join(map(str, articles)),
    )


def print_book(browser: Browser, site: Path, target: Path, edition: str = "instructor") -> None:
    """Print the site in the folder `site` as one PDF, with contents and bookmarks."""
    if int(browser.version.split(".")[0]) < OLDEST_CHROMIUM:
        raise build.BuildError(
            f"Chromium {browser.version} cannot number pages. "
            f"Update it to version {OLDEST_CHROMIUM} or later."
        )
    # Ubuntu's Chromium is a snap, which cannot read the system's temporary folder.
    with tempfile.TemporaryDirectory(dir=target.parent) as folder, browser.new_page() as tab:
        source = Path(folder) / "book.html"
        source.write_text(document(site, edition), encoding="utf-8")
        tab.emulate_media(media="print")
        tab.goto(source.as_uri(), timeout=0)
        if faults := tab.evaluate("layOut()"):
            raise build.BuildError("\n".join(["The book cannot be printed as it is:", *faults]))
        entries = tab.evaluate("contents()")
        draft = PdfReader(io.BytesIO(tab.pdf(prefer_css_page_size=True)))
        places = {name.lstrip("/"): place for name, place in draft.named_destinations.items()}
        indices = [draft.get_destination_page_number(places[e["target"]]) or 0 for e in entries]
        tab.evaluate("numberContents", [index + 1 for index in indices])
        final = tab.pdf(prefer_css_page_size=True, print_background=True)

    writer = PdfWriter(io.BytesIO(final), incremental=True)
    chapter = None
    for entry, index in zip(entries, indices):
        parent = None if entry["chapter"] else chapter
        mark = writer.add_outline_item(
            title=entry["title"], page_number=index, parent=parent, is_open=False
        )
        chapter = parent or mark
    writer.page_mode = "/UseOutlines"
    writer.write(target)
