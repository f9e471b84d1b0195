"""How a widget is displayed: live where there is a kernel, and as HTML where there is none.

Only this module writes an explorer's HTML or reads it back. The chapters store that HTML and nbval
compares it, so after any change to it every chapter must be refreshed.
"""

import re
from collections.abc import Callable
from html import escape, unescape
from typing import Any, NamedTuple

_VIEW = "application/vnd.jupyter.widget-view+json"
_EMBEDDED = "data:image/png;base64,"
_FORM = re.compile(
    r'<div class="hiv-explorer" data-kind="(?P<kind>\w+)" data-start="(?P<start>[^"]*)">\s*'
    rf'<img class="hiv-picture" src="{_EMBEDDED}(?P<picture>[^"]*)" alt="(?P<alt>[^"]*)"[^>]*>\s*'
    r'<p class="hiv-still">(?P<note>[^<]*)</p>\s*'
    r'<script type="application/json" class="hiv-solutions">(?P<solutions>[^<]*)</script>\s*'
    r'<script class="hiv-script">(?P<script>.*?)</script>\s*</div>',
    re.DOTALL,
)


def image(picture: str, alt: str, file: str = "") -> str:
    """Return an img element: a PNG in base 64, or else a file that is fetched only if needed."""
    source = f'src="{file}" loading="lazy"' if file else f'src="{_EMBEDDED}{picture}"'
    return f'<img class="hiv-picture" {source} alt="{escape(alt)}" style="max-width:100%">'


class Form(NamedTuple):
    """The parts of an explorer's HTML."""

    kind: str
    start: str  # JSON: the values that are not the defaults
    picture: str  # a PNG in base 64
    alt: str
    solutions: str  # JSON, with no "<" in it
    script: str
    note: str = "This is a still picture. Run this cell to use the explorer."

    def html(self, *, anchor: str = "", picture_file: str = "", script_file: str = "") -> str:
        """Return the HTML. A site may give it an id, and files in place of two of its parts."""
        name = f'id="{anchor}" ' if anchor else ""
        script = f' src="{script_file}">' if script_file else f">{self.script}"
        return (
            f'<div {name}class="hiv-explorer" data-kind="{self.kind}" '
            f'data-start="{escape(self.start)}">\n'
            f"{image(self.picture, self.alt, picture_file)}\n"
            f'<p class="hiv-still">{escape(self.note)}</p>\n'
            f'<script type="application/json" class="hiv-solutions">{self.solutions}</script>\n'
            f'<script class="hiv-script"{script}</script>\n</div>'
        )


def _form(match: re.Match[str]) -> Form:
    words = {name: unescape(match[name]) for name in ("start", "alt", "note")}
    return Form(**match.groupdict() | words)


def read_forms(html: str) -> list[Form]:
    """Return the explorers in some HTML, in order."""
    return [_form(match) for match in _FORM.finditer(html)]


def rewrite_forms(html: str, rewrite: Callable[[Form], str]) -> str:
    """Replace each explorer in some HTML by what `rewrite` makes of it."""
    return _FORM.sub(lambda match: rewrite(_form(match)), html)


class WithPageForm:
    """A base to list before a widget's class, which adds `_page_form` to what it displays."""

    model_id: str
    # ipywidgets 7 displays itself by this method, and IPython would then ask for nothing else.
    _ipython_display_ = None

    def _page_form(self) -> str:
        raise NotImplementedError

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        view = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        data = {"text/plain": repr(self), _VIEW: view}
        metadata = {}
        if inherited := getattr(super(), "_repr_mimebundle_", None):
            bundle = inherited(**options)
            if isinstance(bundle, tuple):  # anywidget's metadata tells Colab how to show it
                data, metadata = bundle
        return {**data, "text/html": self._page_form()}, metadata
