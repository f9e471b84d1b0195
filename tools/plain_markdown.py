"""Turn the site's HTML into the Markdown that Jupyter and Colab both understand.

The built page is the input because Sphinx has by then parsed the MyST and resolved every number,
reference and citation. An element with no rule here is an error, so that nothing is lost unseen.
"""

import base64
import mimetypes
import re
import textwrap
from collections.abc import Iterable
from pathlib import Path

from bs4 import Comment, PageElement, Tag

from tools.pages import classes, one

HEADINGS = {f"h{level}": "#" * level for level in range(1, 7)}
MARKS = {"em": "*", "strong": "**"}
# An environment that is a whole display holds its own tag.
DISPLAY_END = re.compile(r"(\\end\{(?:align|equation|gather|multline)\*?\})?$")


class Unsupported(ValueError):
    """The page has something that a handout cannot show."""

    def __init__(self, element: PageElement) -> None:
        super().__init__(
            f"Handouts cannot show this: {str(element)[:200]}\n"
            "Write it another way, or add a rule for it to tools/plain_markdown.py."
        )


def escape(text: str) -> str:
    text = re.sub(r"[ \t\n]+", " ", text).replace("&", "&amp;").replace("<", "&lt;")
    text = re.sub(r"[\\*`|~]|(?<!\w)_|_(?!\w)", r"\\\g<0>", text)
    return text.replace("](", "]&#40;").replace("$", "<span>&#36;</span>")


def formula(element: Tag) -> str:
    """Return the TeX on one line: Jupyter would take a quotation's ">" for part of it."""
    text = "".join(element.find_all(string=True, recursive=False)).strip()[2:-2]
    text = " ".join(re.sub(r"(?<!\\)%.*", "", text).split())
    if element.find_parent("table"):  # where a bar ends the cell
        text = text.replace(r"\|", r"\Vert{}").replace("|", r"\vert{}")
    return text


class Converter:
    """Convert parts of the page in `folder`, noting in `links` the book's pages that they cite."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.links: set[str] = set()

    def inline(self, parent: Tag) -> str:
        return "".join(map(self.phrase, parent.children))

    def phrase(self, node: PageElement) -> str:
        if not isinstance(node, Tag):
            return "" if isinstance(node, Comment) else escape(str(node))
        match node.name:
            case "span" if "math" in classes(node):
                return f"${formula(node)}$"
            case "span":
                return self.inline(node)
            case "em" | "strong":
                return f"{MARKS[node.name]}{self.inline(node).strip()}{MARKS[node.name]}"
            case "sub" | "sup" | "kbd":
                return f"<{node.name}>{self.inline(node)}</{node.name}>"
            case "br":
                return "<br>"
            case "code":
                code = " ".join(node.get_text().split())
                code = code.replace("|", r"\|") if node.find_parent("table") else code
                return f"`` {code} ``" if "`" in code else f"`{code}`"
            case "a" if re.match("https?:|mailto:", address := str(node["href"])):
                return f"[{self.inline(node)}](<{address}>)"
            case "a":  # a handout travels alone, so a link into the book would be broken
                self.links.add(str(node["href"]))
                return self.inline(node)
            case "img":
                path = self.folder / str(node["src"])
                kind, data = mimetypes.guess_type(path)[0], base64.b64encode(path.read_bytes())
                return f"![{escape(str(node['alt']))}](data:{kind};base64,{data.decode()})"
        raise Unsupported(node)

    def blocks(self, nodes: Iterable[PageElement]) -> str:
        return "\n\n".join(filter(None, map(self.block, nodes)))

    def block(self, node: PageElement) -> str:
        if not isinstance(node, Tag):
            return self.phrase(node).strip()
        kinds = classes(node)
        match node.name:
            case "span" | "a" | "img":
                return self.phrase(node)
            case name if name in HEADINGS:
                return f"{HEADINGS[name]} {self.inline(node).strip()}"
            case "p" if "admonition-title" in kinds:
                return f"**{self.title(node)}**"
            case "p":  # whose first character must not open a heading, quotation or list
                return re.sub(
                    r"^(?=[#>]|[-+] )|^(\d+)(?=[.)] )", r"\1\\", self.inline(node).strip()
                )
            case "dt" | "summary":
                return f"**{self.title(node)}**"
            case "ul" | "ol":
                return self.items(node)
            case "table":
                return self.table(node)
            case "hr":
                return "---"
            case "figcaption":
                number, text = one(node, ".caption-number"), one(node, ".caption-text")
                return f"**{self.title(number)}.** {self.inline(text).strip()}"
            case "div" if "math" in kinds:
                label = "".join(tag.get_text().strip("() ") for tag in node.select(".eqno"))
                tag = rf" \\tag{{{label}}}" if label else ""
                return "$$" + DISPLAY_END.sub(rf"{tag}\1", formula(node), count=1) + "$$"
            case "div" if language := next((k for k in kinds if k.startswith("highlight-")), None):
                language = "python" if "python" in language else ""
                return f"```{language}\n{node.get_text().strip(chr(10))}\n```"
            case "div" if kinds == {"proof", "admonition"}:
                gap = " " if node.find_all(recursive=False)[-1].name == "p" else "\n\n"
                return f"{self.blocks(node.children)}{gap}□"
            case "div" if "admonition" in kinds:
                return self.quote(node)
            case "blockquote":
                return self.quote(node)
            case "details":
                title = self.title(one(node, "summary").extract())
                return f"<details><summary>{title}</summary>\n\n{self.blocks(node)}\n\n</details>"
            case "div" if kinds <= {"pst-scrollable-table-container"}:
                return self.blocks(node.children)
            case "section" | "figure" | "dl" | "dd":
                return self.blocks(node.children)
        raise Unsupported(node)

    def title(self, node: Tag) -> str:
        return " ".join(self.inline(node).split())

    def quote(self, node: Tag) -> str:
        return "\n".join(f"> {line}".rstrip() for line in self.blocks(node.children).splitlines())

    def items(self, node: Tag) -> str:
        items = []
        start = int(str(node.get("start", "1")))
        for number, item in enumerate(node.find_all("li", recursive=False), start):
            mark = f"{number}. " if node.name == "ol" else "- "
            items.append(
                mark + textwrap.indent(self.blocks(item.children), " " * len(mark)).lstrip()
            )
        return ("\n\n" if any("\n" in item for item in items) else "\n").join(items)

    def table(self, node: Tag) -> str:
        if node.select("caption, [colspan], [rowspan]"):
            raise Unsupported(node)
        rows = [
            [self.blocks(cell.children).replace("\n", " ") for cell in row.select("th, td")]
            for row in node.select("tr")
        ]
        rows.insert(1, ["--:" if "text-right" in classes(c) else ":--" for c in node.select("th")])
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)
