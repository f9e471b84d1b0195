"""How a chapter's structure becomes slides, on small chapters made for the purpose."""

import re

import pytest
from bs4 import BeautifulSoup

from tools.slides import sentences
from tools.slides.outline import outline

FORMULA = r'<div class="math">\[x = 1\]</div>'
PREDICT = '<div class="admonition"><p class="admonition-title">Predict</p><p>Up or down?</p></div>'
ANSWER = "<details><summary>What you should see</summary><p>It goes down.</p></details>"
THEOREM = (
    '<div class="proof theorem admonition"><p class="admonition-title">'
    '<span class="caption-number">Theorem 1.1 </span> (Decay (at last))</p>'
    "<section><p>All things decay.</p></section></div>"
)
PROOF = '<details class="fold proof"><summary>Proof</summary><p>Wait.</p></details>'
PRINTOUT = '<div class="output stream"><pre>v = 120</pre></div>'
FIGURE = '<figure><img alt="The virus falls." src="a.png"></figure>'
EXPLORER = '<div class="output"><div class="hiv-explorer"><img alt="A chart."></div></div>'


def cell(output, tag=""):
    code = '<div class="cell_input"><pre>print(secret)</pre></div>'
    return f'<div class="cell {tag}">{code}<div class="cell_output">{output}</div></div>'


def parse(html):
    return BeautifulSoup(html, "html.parser").find()


def words(html):
    return " ".join(BeautifulSoup(html, "html.parser").get_text(" ").split())


def slides_of(*blocks):
    html = f"<section><h1>One</h1><section><h2>Part</h2>{''.join(blocks)}</section></section>"
    _, [[section]] = outline(parse(html))
    return section.slides


@pytest.mark.parametrize(
    "marked",
    [
        "It is 0.5 a day.| Is it?| “Yes.”| So it is.",
        "<strong>Case 1: none.</strong>| Then it rests.",
        r"It is <span>\(x = 1\).</span>| <span>\(y\)</span> follows, e.g. here.",
        "<span>Ho <em>et al.</em> (1995)</span> saw it.| We do too.",
        "It grows.| (It may not. We shall see.)| The model is",
        "If a &lt; b &amp; c, then &lt;b&gt; is text.| Good.",
    ],
)
def test_a_paragraph_divides_at_the_ends_of_its_sentences_and_keeps_its_markup(marked):
    found = sentences.split(parse(f"<p>{marked.replace('|', '')}</p>"))
    assert [sentence.html for sentence in found] == marked.split("| ")


def test_the_opening_slide_ends_on_the_question():
    text = "A patient is ill. Why? Who knows? This chapter tells."
    [slide], _ = outline(parse(f"<section><h1>One</h1><p>{text}</p></section>"))
    assert slide.body == '<p>A patient is ill.</p><p class="asked">Why? Who knows?</p>'
    assert words("".join(slide.notes)) == text


def test_a_definition_brings_what_it_refers_to_and_leaves_the_rest_to_the_notes():
    text = (
        "Cells are made and die all day. That was seen long ago by many. "
        "The totals can still stay the same. Such a state is <strong>steady</strong> in our sense. "
        "We shall meet five of them."
    )
    [slide] = slides_of(f"<p>{text}</p>")
    assert words(slide.body) == (
        "Cells are made and die all day. The totals can still stay the same. "
        "Such a state is steady in our sense."
    )
    assert words("".join(slide.notes)) == words(text)


def test_a_formula_keeps_its_whole_sentence_and_has_a_slide_to_itself():
    first, second = slides_of(
        "<p>The first law of the model is</p>",
        FORMULA,
        "<p>where x counts the healthy cells. The second law of the model is</p>",
        FORMULA,
    )
    assert words(first.body).endswith(r"model is \[x = 1\] where x counts the healthy cells.")
    assert words(second.body) == r"The second law of the model is \[x = 1\]"


def test_a_statement_shows_the_idea_of_its_proof_and_the_notes_have_the_proof():
    [slide] = slides_of(THEOREM, "<p>The idea is patience.</p>", PROOF)
    assert words(slide.title) == "Theorem 1.1 Decay (at last)"
    assert words(slide.body) == "All things decay. The idea is patience."
    assert "Wait." in words("".join(slide.notes))


def test_the_room_predicts_and_tries_before_it_sees_the_answer():
    slides = slides_of(PREDICT, ANSWER, cell(EXPLORER))
    assert [slide.kind for slide in slides] == ["predict", "explorer", "answer"]
    assert "Up or down?" in slides[1].notes[0]


@pytest.mark.parametrize(
    ("blocks", "shown"),
    [
        ([cell(PRINTOUT)], False),
        ([PREDICT, cell(PRINTOUT)], True),
        ([PREDICT, cell(FIGURE), cell(PRINTOUT)], False),
        ([cell(PRINTOUT), "<p>So the <strong>virus</strong> wins in the end.</p>"], True),
        ([cell(PRINTOUT, "tag_slide")], True),
        ([PREDICT, cell(PRINTOUT, "tag_no-slide")], False),
    ],
)
def test_a_printout_is_shown_only_if_it_has_earned_a_slide_and_code_never(blocks, shown):
    bodies = "".join(slide.body for slide in slides_of(THEOREM, *blocks))
    assert ("v = 120" in bodies) == shown
    assert "secret" not in bodies


def test_a_section_with_nothing_marked_still_has_a_slide():
    [slide] = slides_of("<p>We have trusted the computer so far. It was unwise.</p>")
    assert words(slide.body) == "We have trusted the computer so far."


def test_an_optional_section_may_open_with_a_list():
    [slide] = slides_of("<p><em>Optional.</em></p>", "<ul><li><p>Cells die.</p></li></ul>")
    assert words(slide.body) == "Cells die."


@pytest.mark.parametrize(
    "between", [FORMULA, THEOREM, PROOF, PREDICT, cell(FIGURE), cell(PRINTOUT, "tag_slide"), "<hr>"]
)
def test_the_notes_hold_every_sentence_once_and_in_order(between):
    paragraphs = [
        f"<p>This is sentence {n} of the text. A <strong>term</strong> is in sentence {n + 1}.</p>"
        for n in (1, 3, 5)
    ]
    notes = "".join(note for slide in slides_of(between.join(paragraphs)) for note in slide.notes)
    assert re.findall(r"sentence (\d)", notes) == list("123456")
