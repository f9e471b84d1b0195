"""Lead from each term of the glossary to the passage that defines it, and add an A to Z.

In a term's entry, {defined}`label` names the page. The passage is the first there to have the term
in bold, or else in a heading, or else at all. {defined}`other words <label>` looks for those words
in place of the term. The build warns if the page does not have them.
"""

import re
from typing import NamedTuple

from docutils import nodes
from snowballstemmer import stemmer
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.docutils import ReferenceRole
from sphinx.util.nodes import make_refnode
from sphinx.util.typing import ExtensionMetadata

from tools.site.passages import ancestry, anchor, is_headed, passages

logger = logging.getLogger(__name__)

BOLD, HEADING, MENTION = range(3)  # how strongly a phrase claims to define its words
STEMMER = stemmer("english")


class Phrase(NamedTuple):
    rank: int
    text: str
    anchor: str
    sections: list[str]  # the ids of those around it, the innermost first


class defined(nodes.Inline, nodes.Element):
    """A link that waits until all the pages have been read."""


class Defined(ReferenceRole):
    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        link = defined(label=self.target, words=self.title if self.has_explicit_title else "")
        self.set_source_info(link)
        return [link], []


def stems(text: str) -> str:
    """Return text in a form in which "Antibodies" contains "antibody", and "pass" not "passage"."""
    words = STEMMER.stemWords(re.findall(r"[^\W_]+", text.lower()))
    return f" {' '.join(words)} "


def record_phrases(app: Sphinx, doctree: nodes.document) -> None:
    phrases = []
    for passage in passages(doctree):
        classes = {name for element in ancestry(passage) for name in element["classes"]}
        if "aims" in classes or isinstance(passage, nodes.literal_block | nodes.raw):
            continue
        sections = [e["ids"][0] for e in ancestry(passage) if is_headed(e)]
        place = anchor(passage), sections
        is_heading = isinstance(passage, nodes.title) and "exercise" not in classes
        rank = HEADING if is_heading else MENTION
        phrases.append(Phrase(rank, passage.astext(), *place))
        phrases += [Phrase(BOLD, bold.astext(), *place) for bold in passage.findall(nodes.strong)]
    app.env.metadata[app.env.docname]["phrases"] = phrases


def definition(words: str, phrases: list[Phrase]) -> Phrase | None:
    """Return the phrase that best claims to define some words. Just those words are best of all."""
    wanted = stems(words)
    start = wanted.split()[0][:-1]  # a cheap test, to save stemming the whole page
    found = [p for p in phrases if start in p.text.lower() and wanted in stems(p.text)]
    return min(found, key=lambda phrase: (phrase.rank, stems(phrase.text) != wanted), default=None)


def _term(link: nodes.Element) -> str:
    entry = next(e for e in ancestry(link) if isinstance(e, nodes.definition_list_item))
    return re.sub(r" \(.*\)", "", entry[0].astext())  # without a remark in brackets


def link_definitions(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    labels = app.env.domaindata["std"]["anonlabels"]
    for link in list(doctree.findall(defined)):
        words = link["words"] or _term(link)
        page, _ = labels.get(link["label"], ("", ""))
        phrase = definition(words, app.env.metadata.get(page, {}).get("phrases", []))
        if phrase is None:
            message = f"The glossary finds no “{words}” on the page labelled {link['label']}."
            logger.warning(message, location=link)
            link.replace_self(nodes.Text(link["label"]))
            continue
        text = nodes.Text(_place(app.env, page, phrase.sections))
        link.replace_self(make_refnode(app.builder, docname, page, phrase.anchor, text))


def _place(env: BuildEnvironment, page: str, sections: list[str]) -> str:
    """Name the innermost of these sections that has a number, or else the page."""
    numbers = env.toc_secnumbers[page]
    for section in sections:
        if number := numbers.get(f"#{section}"):
            return f"Section {'.'.join(map(str, number))}"
    chapter = str(numbers[""][0])
    return f"Chapter {chapter}" if chapter.isdigit() else f"Appendix {chapter}"


def add_alphabet(app: Sphinx, doctree: nodes.document) -> None:
    for glossary in list(doctree.findall(addnodes.glossary)):
        firsts: dict[str, str] = {}
        for term in glossary.findall(nodes.term):
            firsts.setdefault(term.astext()[0].upper(), term["ids"][0])
        line = nodes.paragraph(classes=["alphabet", "site-only"])
        for letter, target in firsts.items():
            line += [nodes.reference("", letter, refid=target), nodes.Text(" ")]
        glossary.parent.insert(glossary.parent.index(glossary), line)
        app.env.metadata[app.env.docname]["has_glossary"] = True


def rewrite_glossary(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Have the glossary written again in every build, since its passages may have moved."""
    return [page for page, metadata in env.metadata.items() if "has_glossary" in metadata]


def setup(app: Sphinx) -> ExtensionMetadata:
    app.setup_extension("tools.site.passages")
    app.add_role("defined", Defined())
    app.connect("doctree-read", add_alphabet)
    app.connect("doctree-read", record_phrases, priority=700)
    app.connect("env-updated", rewrite_glossary)
    app.connect("doctree-resolved", link_definitions)
    return {"parallel_read_safe": True}
