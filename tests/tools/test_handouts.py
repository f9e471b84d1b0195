"""The handouts read as plain Markdown, agree with the site, and give no solution away."""

import re

import nbformat
import pytest
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from tools import build, handouts, set_up
from tools.pages import ROOT, notebook_pages, read_article
from tools.plain_markdown import Converter, Unsupported

every_page = pytest.mark.parametrize("page", notebook_pages(), ids=lambda page: page.notebook.stem)
MARKDOWN = MarkdownIt().enable("table").use(dollarmath_plugin, double_inline=True)


def chapter(page):
    """The chapter's notebook, without the checks that readers do not see."""
    notebook = nbformat.read(page.notebook, as_version=4)
    notebook.cells = [c for c in notebook.cells if "remove-cell" not in c.metadata.get("tags", [])]
    return notebook


def handout(site, edition, page):
    return nbformat.read(site / "downloads" / edition / page.notebook.name, as_version=4)


def split(notebook):
    """Return a chapter's cells outside its solutions, and those inside."""
    outside, inside = [], []
    cells = outside
    for cell in notebook.cells:
        cells = inside if "{solution-start}" in cell.source else cells
        cells.append(cell)
        cells = outside if "{solution-end}" in cell.source else cells
    return outside, inside


def code(cells):
    own = [cell for cell in cells if set_up.TAG not in cell.metadata.get("tags", [])]
    return [cell.source for cell in own if cell.cell_type == "code"]


def prose(cells):
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def traces(cells):
    """Return what would show that cells had been copied: runs of words, lines and pictures."""
    words = re.findall("[a-z]+", prose(cells).lower())
    found = {" ".join(words[i : i + 10]) for i in range(len(words) - 9)}
    found |= {line for source in code(cells) for line in source.splitlines()}
    for cell in cells:
        if cell.cell_type == "code":
            for output in cell.outputs:
                found |= {*output.get("text", "").splitlines()}
                found |= {str(value) for value in output.get("data", {}).values()}
    return found


@every_page
def test_the_instructors_code_is_what_nbval_runs_less_the_hidden_checks(site, page):
    assert code(handout(site, "instructor", page).cells) == code(chapter(page).cells)


@every_page
def test_no_solution_reaches_the_student(site, page):
    outside, inside = split(chapter(page))
    student, instructor = (handout(site, edition, page).cells for edition in handouts.EDITIONS)
    assert code(student) == code(outside)
    secrets = traces(inside) - traces(outside)
    assert not secrets & traces(student)
    assert len(secrets & traces(instructor)) >= len(secrets) / 2  # so a leak would be seen
    assert "Solution to" not in prose(student)
    assert prose(instructor).count("**Solution to") == prose(inside).count("{solution-start}")


@every_page
def test_every_exercise_has_an_answer_cell(site, page):
    tags = [tag for c in handout(site, "student", page).cells for tag in c.metadata.get("tags", [])]
    exercises = prose(chapter(page).cells).count("{exercise}")
    assert re.fullmatch(f"set-up(exercise(answer)+){{{exercises}}}", "".join(tags))


@every_page
@pytest.mark.parametrize("edition", handouts.EDITIONS)
def test_a_handout_is_plain_markdown(site, edition, page):
    bibliography = (ROOT / "book" / "references.bib").read_text(encoding="utf-8")
    keys = "|".join(re.findall(r"@\w+\{(\w+),", bibliography))
    raw = (
        rf"\{{[\w:-]+\}}|:label:|:class:|\)=|:::|```|\$|\*\*|\b({keys})\b|\b(eq|fig|prop|ex|ch)-\w"
    )
    for cell in handout(site, edition, page).cells:
        if cell.cell_type == "markdown":
            shown = BeautifulSoup(MARKDOWN.render(cell.source), "html.parser")
            assert all(link["href"].startswith("http") for link in shown.select("a"))
            assert not shown.select("code[class*='{']")
            for verbatim in shown.select(".math, code"):
                verbatim.decompose()
            assert not re.search(raw, shown.text), shown.text


@every_page
def test_numbers_captions_and_references_are_those_of_the_site(site, page):
    article = read_article(site, page.name)
    text = prose(handout(site, "instructor", page).cells)
    equations = [number.text.strip("()") for number in article.select(".eqno")]
    assert re.findall(r"\\tag\{(.*?)\}", text) == equations
    named = [" ".join(number.text.split()) for number in article.select(".caption-number")]
    assert re.findall(r"(?m)^(?:> \*\*|\*\*|### )([A-Z][a-z]+ [\dA-Z]+\.\d+)", text) == named
    for caption in article.select(".caption-text"):
        assert max(re.findall("[A-Za-z ,]+", caption.text), key=len).strip() in text
    citations = re.findall(r"\{cite[:a-z]*\}`(.*?)`", prose(chapter(page).cells))
    cited = {key.strip() for keys in citations for key in re.sub(r"\{.*?\}", "", keys).split(",")}
    assert text.partition("## References\n")[2].count("\n- ") == len(cited)


@every_page
def test_no_sentence_of_a_chapter_is_lost(site, page):
    kept = " ".join(prose(handout(site, "instructor", page).cells).split())
    phrases = re.findall(r"(?<= )(?:[a-z]+ ){6}", prose(chapter(page).cells))
    assert len(phrases) > 20
    assert [phrase for phrase in phrases if phrase not in kept] == []


def test_only_the_chapter_that_exports_sbml_installs_libsbml(site):
    cells = {page.notebook.stem: handout(site, "student", page).cells for page in notebook_pages()}
    assert [name for name in cells if "sbml=True" in cells[name][1].source] == ["09-data"]


def test_the_command_puts_both_editions_beside_a_wheel(site, tmp_path, monkeypatch):
    monkeypatch.setattr(build, "current_site", lambda: site)
    monkeypatch.setattr(build, "OUTPUT", tmp_path)
    handouts.main()
    for edition in handouts.EDITIONS:
        *notebooks, wheel = sorted(
            (tmp_path / "handouts" / edition).iterdir(), key=lambda path: (path.suffix, path.name)
        )
        assert [path.name for path in notebooks] == sorted(
            p.notebook.name for p in notebook_pages()
        )
        assert wheel.match("hivlib-*.whl")


def convert(html):
    return Converter(ROOT).blocks(BeautifulSoup(html, "html.parser").children)


@pytest.mark.parametrize(
    "text",
    ["a * b * c", "$5 or $6", "<b> & `c`", "1. First", "- 3", "# of cells", "[a](b)", "_x_ \\n"],
)
def test_text_that_looks_like_markup_stays_text(text):
    paragraph = BeautifulSoup("<p></p>", "html.parser")
    paragraph.p.string = text
    shown = BeautifulSoup(MARKDOWN.render(convert(str(paragraph))), "html.parser")
    assert shown.p.text == text


def test_a_bar_in_a_formula_does_not_split_a_table():
    cell = r'<p><span class="math">\(|v|\)</span></p>'
    table = convert(f"<table><tr><th><p>size</p></th></tr><tr><td>{cell}</td></tr></table>")
    assert table == "| size |\n| :-- |\n| $\\vert{}v\\vert{}$ |"


@pytest.mark.parametrize(
    "html", ["<video></video>", "<div class='tabs'>a</div>", "<p><q>a</q></p>"]
)
def test_an_unknown_element_is_refused(html):
    with pytest.raises(Unsupported, match="add a rule"):
        convert(html)
