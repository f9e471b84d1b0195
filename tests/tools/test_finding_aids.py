"""What the search and the glossary are made from. tests/browser/test_finding.py tries them."""

import pytest

from tools.site.glossary import BOLD, HEADING, MENTION, Phrase, definition
from tools.site.plain_tex import plain_tex


@pytest.mark.parametrize(
    ("tex", "text"),
    [
        (r"R_0 = \frac{N\beta\lambda}{d\mu}", "R₀ = (Nβλ)/(dμ)"),
        (r"\mathrm{IC}_{50} \le 10^{-3}", "IC₅₀ ≤ 10⁻³"),
        (r"\tfrac12\bigl(1 - e^{-at}\bigr)", "1/2 (1 - e^(-at))"),
        (r"\sqrt{a + b}\,u_1^*", "√(a + b) u₁*"),
        (r"\unknown{x^", "x^()"),
    ],
)
def test_a_formula_is_quoted_without_tex(tex, text):
    assert plain_tex(tex) == text


def test_a_term_leads_to_its_bold_use_or_else_a_heading_or_else_a_mention():
    phrases = [
        Phrase(MENTION, "An antibody binds, in this passage.", "mention", []),
        Phrase(HEADING, "Antibodies and cells", "heading", []),
        Phrase(BOLD, "useless antibodies", "longer", []),
        Phrase(BOLD, "antibodies", "exact", []),
    ]
    found = [definition("Antibody", phrases[:count]).anchor for count in (1, 2, 3, 4)]
    assert found == ["mention", "heading", "longer", "exact"]
    assert definition("Pass", phrases) is None
