"""Keep the address of each source listing whose code has moved to another file."""

from pkgutil import resolve_name

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri
from sphinx.util.typing import ExtensionMetadata

# The listing at each address in _modules/hivlib, and a public name that it defined.
MOVED = {
    "_numerics/problem": "hivlib.control.Problem",
    "_numerics/solve": "hivlib.control.solve",
    "control/_objective": "hivlib.Objective",
    "control/_paper": "hivlib.paper_algorithm",
    "control/_problem": "hivlib.control.Problem",
    "control/_treatment": "hivlib.optimal_treatment",
    "data/_fitting": "hivcourse.data.fit_decay",
    "data/_frames": "hivcourse.data.to_frame",
    "data/_population": "hivcourse.data.fit_population",
    "data/_reading": "hivcourse.data.read_viral_load",
    "data/_series": "hivcourse.data.ViralLoad",
    "exercises": "hivcourse.exercises.check",
    "exercises/_judging": "hivcourse.exercises.Verdict",
    "sbml": "hivcourse.sbml.to_sbml",
    "widgets/_budget": "hivcourse.widgets.BudgetExplorer",
    "widgets/_cohort": "hivcourse.widgets.CohortExplorer",
    "widgets/_control_explorers": "hivcourse.widgets.TreatmentExplorer",
    "widgets/_decay": "hivcourse.widgets.DecayExplorer",
    "widgets/_explorer": "hivcourse.widgets.Explorer",
    "widgets/_model_explorers": "hivcourse.widgets.InfectionExplorer",
    "widgets/_orbit": "hivcourse.widgets.OrbitExplorer",
    "widgets/_panel": "hivcourse.widgets.SolverPanel",
    "widgets/_resistance": "hivcourse.widgets.ResistanceExplorer",
    "widgets/_sweep": "hivcourse.widgets.SweepExplorer",
}
# The script keeps the name of a function after the "#", which a refresh would drop.
PAGE = """<!doctype html>
<html lang="en-GB">
<meta charset="utf-8">
<title>{module}</title>
<script>location.replace("{address}" + location.hash);</script>
<noscript><meta http-equiv="refresh" content="0; url={address}"></noscript>
<p>This code is in <a href="{address}">{module}</a>.</p>
</html>
"""


def write_redirects(app: Sphinx, error: Exception | None) -> None:
    listings = app.outdir / "_modules"
    if error or not listings.exists():
        return
    for old, name in MOVED.items():
        module = resolve_name(name).__module__
        source, target = f"hivlib/{old}.html", f"{module.replace('.', '/')}.html"
        if source != target:
            (listings / source).parent.mkdir(parents=True, exist_ok=True)
            html = PAGE.format(module=module, address=relative_uri(source, target))
            (listings / source).write_text(html, encoding="utf-8")


def keep_anchors(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """In the reference, a name of hivcourse also has the anchor that it had in hivlib."""
    for entry in doctree.findall(addnodes.desc_signature):
        moved = [name for name in entry["ids"] if name.startswith("hivcourse.")]
        entry["ids"] += [name.replace("hivcourse", "hivlib", 1) for name in moved]


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("doctree-resolved", keep_anchors)
    app.connect("build-finished", write_redirects)
    return {"parallel_read_safe": True}
