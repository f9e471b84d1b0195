"""What an explorer says agrees with what it draws, and with what its copied Python prints."""

import re
from decimal import Decimal

import pytest

from hivlib import Parameters, equilibria
from tests.browser.explorers import (
    computed,
    presets_of,
    run_copied_python,
    sentence_at,
    settings_at_random,
)
from tools.explorers import KINDS

NUMBER = r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[+-]?\d+)?"
RAISED = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")
AGREEMENT = 0.01  # between the browser's integrators and Python's
# Settings at which a sentence takes another of its forms.
RARE = {
    "drug": [{"u1": u1} for u1 in (0.51, 0.52, 1)],
    "infection": [{"y0": 0, "v0": 0}, {"t_final": 10}, {"v0": 900, "N": 500}],
    "euler": [{"step": 0.01}, {"step": 1, "population": "z"}],
    "threshold": [{"N": 960.01}],
    "sweep": [{"stage": stage, "passes": 30, "A": 10} for stage in ("backwards", "propose")],
    "decay": [{"reveal": True, "substitute": True, "limit": 400}],
}


def numbers_in(html):
    """The numbers of a sentence, as written. A bound, such as "below 10⁻⁵", is not a result."""
    text = re.sub(r"<(su[bp])>.*?</\1>|<[^>]*>", "", html).replace("&nbsp;", " ")
    text = re.sub(r"(×)?10(?=[⁻⁰¹²³⁴-⁹])", lambda power: "e" if power[1] else "1e", text)
    text = re.sub(f"(below|less than) {NUMBER}", "", text.translate(RAISED))
    return re.findall(NUMBER, text)


def agrees(shown, printed):
    """Two roundings of one number may differ by one in the last place. Two counts may not."""
    last_place = 10.0 ** Decimal(shown).as_tuple().exponent
    rounding = 0.5 if shown.isdigit() else 1.001 * last_place
    return float(printed) == pytest.approx(float(shown), rel=AGREEMENT, abs=rounding)


def unprinted(html, output):
    """The first number of a sentence that the output lacks, taking both in order."""
    printed = iter(re.findall(NUMBER, output))
    lacking = (n for n in numbers_in(html) if not any(agrees(n, other) for other in printed))
    return next(lacking, None)


def test_the_comparison_notices_a_wrong_or_missing_number():
    html = "R<sub>0</sub>&nbsp;=&nbsp;2.08; 3 of 16 fall to −1.5×10⁻⁷ or 10⁸."
    assert unprinted(html, "R0 = 2.083, 7, 3 of 16, -1.5e-07, 1e+08") is None
    assert unprinted(html, "R0 = 2.083, 4 of 16, -1.5e-07, 1e+08") == "3"
    assert unprinted(html, "R0 = 2.083, 3 of 16, -1.5e-06, 1e+08") == "-1.5e-7"
    assert unprinted(html, "") == "2.08"


@pytest.mark.filterwarnings("ignore::UserWarning")  # a fit or a solver may state its doubts
@pytest.mark.parametrize("kind", KINDS)
def test_copy_as_python_prints_the_numbers_of_the_sentence(show, capsys, kind):
    page, defaults = show(kind), KINDS[kind]._defaults()
    cases = [{}, *settings_at_random(kind, 2), *RARE.get(kind, [])]
    for values in cases:
        html = computed(page, defaults | values, "shell.sentence.innerHTML")
        run_copied_python(page)
        output = capsys.readouterr().out
        assert output and unprinted(html, output) is None, (values, html, output)


def test_the_front_page_says_cleared_just_when_the_curve_leaves_the_chart(show):
    page, verdicts = show("drug"), set()
    for u1 in [n / 100 for n in range(40, 70)] + [0, 0.5199, 1]:
        sentence = sentence_at(page, {"u1": u1})
        final = computed(page, {}, "result.run.states[2].at(-1)")
        verdict = page.locator(".hiv-plot .hiv-bold").text_content()
        verdicts.add(verdict)
        assert (verdict == "Cleared") == (final < 0.1), u1
        assert (verdict == "Persists") == ("persists" in sentence) == (u1 < 0.52), u1
        assert ("at most 1 other" in sentence) == (u1 == 0.52) and " 1 others" not in sentence
        if settled := re.search(r"settles at (\S+)", sentence):
            assert float(settled[1]) == pytest.approx(final, rel=0.12)
    assert verdicts == {"Persists", "Dying out", "Cleared"}


def test_a_bar_shows_an_invasion_only_of_an_equilibrium_that_exists(show):
    page = show("threshold")
    labels = page.locator(".hiv-bars .hiv-start")
    for values in [{"N": 950}, *presets_of("threshold"), *settings_at_random("threshold", 12)]:
        values = KINDS["threshold"]._defaults() | values
        numbers = computed(page, values, "result.numbers")
        params = Parameters(**{name: values[name] for name in vars(Parameters())})
        found = equilibria(params.treated(values["u1"], values["u2"]))
        hosts = ["Ef", "E1", "E1", "E2", "E3"]
        invaded = [host in found and R > 1 for host, R in zip(hosts, numbers)]
        said = [not re.search("resists|: no ", text) for text in labels.all_text_contents()]
        assert said == invaded, values
        assert page.locator(".hiv-bar.hiv-accent").count() == sum(invaded)


@pytest.mark.parametrize(
    ("kind", "values", "words"),
    [
        ("infection", {"N": 960.1}, "R0 = 1.0001; the regime is E1"),
        ("infection", {"y0": 0, "v0": 0}, "nothing starts the infection"),
        ("infection", {"t_final": 10}, "Virus rises to"),
        ("euler", {"step": 1, "population": "x"}, "Δt = 1 day, "),
        ("euler", {"step": 1, "population": "x"}, "Choose the population v to see it"),
        ("stability", {"N": 965}, "dies away, though not plainly"),
        ("cohort", {"spread": 1, "u1": 0.2, "u2": 0.4}, "The reference patient is cleared"),
        ("sweep", {"A": 10, "theta": 0.8}, "the gap is less than 10⁻⁶"),
        ("orbit", {"R0": 2, "X0": 0.5, "Y0": 0.5}, "L stays below"),
    ],
)
def test_the_sentence_suits_an_awkward_setting(show, kind, values, words):
    assert words in sentence_at(show(kind), values)
