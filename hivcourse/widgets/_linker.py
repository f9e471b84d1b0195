"""Join ES modules into one plain script, since browsers refuse modules from file://.

Each module becomes a function that is called once, so it keeps a scope of its own. Two forms are
understood, and any other is refused:

    import { a, b as c } from "./name.js";
    export const d = ...          (or function, async function, class)
"""

import re
from collections.abc import Callable
from graphlib import TopologicalSorter

_IMPORT = re.compile(r'^import \{([^}]*)\} from "\./(\w+)\.js";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|class|function|async function) (\w+))", re.MULTILINE)
_OTHER_FORM = re.compile(r"^(?:import|export) *[{*\"].*|^export .*|^import .*\";$", re.MULTILINE)
_COMMENT_LINES = re.compile(r"^ *(?://.*|/\*\*(?:[^*]|\*(?!/))*\*/)\n", re.MULTILINE)


def modules(entries: list[str], read: Callable[[str], str]) -> dict[str, str]:
    """Return the sources of `entries` and all that they import, each after those that it needs."""
    sources: dict[str, str] = {}
    needs: dict[str, list[str]] = {}
    waiting = list(entries)
    while waiting:
        if (name := waiting.pop()) not in sources:
            sources[name] = read(name)
            needs[name] = [module for _, module in _IMPORT.findall(sources[name])]
            waiting += needs[name]
    return {name: sources[name] for name in TopologicalSorter(needs).static_order()}


def link(entries: list[str], read: Callable[[str], str]) -> str:
    """Return statements that run the modules, and leave the exports of NAME.js in ``$NAME``.

    `read` gives a module's source from its name, without ".js". Comment lines are left out.
    """
    return "".join(_scoped(name, source) for name, source in modules(entries, read).items())


def _scoped(name: str, source: str) -> str:
    def binding(match: re.Match[str]) -> str:
        return f"const {{{match[1].replace(' as ', ': ')}}} = ${match[2]};\n"

    source = _COMMENT_LINES.sub("", source)
    body = _EXPORT.sub("", _IMPORT.sub(binding, source))
    if other := _OTHER_FORM.search(body):
        raise ValueError(f"{name}.js has a form that the linker does not know: {other[0]}")
    exports = ", ".join(_EXPORT.findall(source))
    return f'const ${name} = (() => {{\n"use strict";\n{body}\nreturn {{ {exports} }};\n}})();\n'
