"""Give each explorer on the site the present script, whatever its notebook has stored.

The book is built from stored outputs, which may be older than hivlib. So a page links to
_static/explorers/KIND.js in place of its stored script, and every build writes those files anew.
"""

import re
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

STORED = re.compile(
    r'(<div class="hiv-explorer" data-kind="(\w+)".*?<script class="hiv-script")>.*?(</script>)',
    re.DOTALL,
)


def link_scripts(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    def link(match: re.Match[str]) -> str:
        address = context["pathto"](f"_static/explorers/{match[2]}.js", resource=True)
        return f'{match[1]} src="{address}">{match[3]}'

    if "body" in context:
        context["body"] = STORED.sub(link, context["body"])


def write_scripts(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    from hivlib.widgets import Explorer

    folder = Path(app.outdir, "_static", "explorers")
    folder.mkdir(parents=True, exist_ok=True)
    for explorer in Explorer.__subclasses__():
        (folder / f"{explorer._kind}.js").write_text(explorer._script("page"), encoding="utf-8")


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("html-page-context", link_scripts)
    app.connect("build-finished", write_scripts)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
