"""Read a lecture's MyST source, which book/slides/README.md describes, into slides of HTML."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.attrs import attrs_block_plugin
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.myst_role import myst_role_plugin

from tools.build import BuildError
from tools.slides.labels import Labels

CLASSES = ("optional", "question", "beside", "small")
DIRECTIVES = ("bring", "explorer", "step", "answer", "notes")
ROLES = ("eq", "numref", "prf:ref", "ref")
DIRECTIVE = re.compile(r"\{(?P<name>[^}]*)\}\s*(?P<argument>.*)")
NUMBER = re.compile(r"\{\{(\w+)\}\}")


@dataclass
class Slide:
    title: str = ""
    classes: list[str] = field(default_factory=list)
    body: str = ""
    notes: str = ""
    explorer: str = ""  # the kind of the explorer that fills it, if one does


def read(source: str, labels: Labels, numbers: dict[str, str]) -> list[Slide]:
    """Return the cover, which holds only notes, and then a slide for each "##" heading."""

    def value(match: re.Match[str]) -> str:
        if match[1] not in numbers:
            raise BuildError(f"The chapter glues no number called {match[1]!r}.")
        return numbers[match[1]]

    parser = _parser()
    tokens = parser.parse(NUMBER.sub(value, source))
    starts = [i for i, t in enumerate(tokens) if t.type == "heading_open" and t.tag == "h2"]
    slides: list[Slide] = []
    for start, end in zip([0, *starts], [*starts, len(tokens)]):
        slide, part = Slide(), tokens[start:end]
        context = {"labels": labels, "slide": slide, "parser": parser}
        if slides:
            opening, title, _, *part = part
            slide.title = parser.renderer.render([title], parser.options, context)
            given = str(opening.attrGet("class") or "").split()
            slide.classes = [_known("class", name, CLASSES) for name in given]
        slide.body = parser.renderer.render(part, parser.options, context)
        if slide.body.strip() and not slides:
            raise BuildError('Only notes may come before the first "##" heading.')
        if slide.body.strip() and slide.explorer:
            raise BuildError(f"The explorer needs the whole of the slide {slide.title!r}.")
        slides.append(slide)
    return slides


def _known(kind: str, name: str, names: Sequence[str]) -> str:
    if name not in names:
        raise BuildError(f"A slide has no {kind} {name!r}. Choose from {', '.join(names)}.")
    return name


def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False, "typographer": True})
    parser.enable(["table", "smartquotes"])
    parser.use(dollarmath_plugin, double_inline=True)
    parser.use(colon_fence_plugin).use(myst_role_plugin).use(attrs_block_plugin)
    for kind in ("fence", "colon_fence"):
        parser.add_render_rule(kind, _directive)
    for kind in ("math_inline", "math_inline_double", "math_block", "math_block_label"):
        parser.add_render_rule(kind, _formula)
    parser.add_render_rule("myst_role", _role)
    return parser


def _formula(renderer: Any, tokens: Sequence[Token], place: int, *_: Any) -> str:
    tex = escape(tokens[place].content)
    if tokens[place].type == "math_inline":
        return rf'<span class="math">\({tex}\)</span>'
    return rf'<span class="math display">\[{tex}\]</span>'


def _role(renderer: Any, tokens: Sequence[Token], place: int, options: Any, context: Any) -> str:
    _known("role", tokens[place].meta["name"], ROLES)
    words, bracket, label = tokens[place].content.removesuffix(">").rpartition("<")
    number = context["labels"].number(label)
    return escape(words.strip() if bracket else number)


def _directive(
    renderer: Any, tokens: Sequence[Token], place: int, options: Any, context: Any
) -> str:
    token, slide = tokens[place], context["slide"]
    if not (directive := DIRECTIVE.fullmatch(token.info.strip())):
        return f"<pre>{escape(token.content)}</pre>"
    name = _known("directive", directive["name"], DIRECTIVES)
    if name == "bring":
        return str(context["labels"].html(directive["argument"]))
    if name == "explorer":
        slide.explorer = directive["argument"]
        return ""
    content = context["parser"].render(token.content, context)
    if name == "notes":
        slide.notes += content
        return ""
    return f'<div class="fragment {name}">{content}</div>'
