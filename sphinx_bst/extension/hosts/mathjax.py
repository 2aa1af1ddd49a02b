"""Turns the macros that ``conf.py`` defines for MathJax into TeX, so that entries can use them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

from sphinx.config import Config

#: Each setting with the path to its macros. A later one takes precedence.
_SETTINGS = (
    ("mathjax_config", "TeX", "Macros"),
    ("mathjax2_config", "TeX", "Macros"),
    ("mathjax3_config", "tex", "macros"),
    ("mathjax4_config", "tex", "macros"),
)
_NAME = re.compile("[A-Za-z]+")
_ESCAPE_OR_COMMENT = re.compile(r"(\\.)|%.*")
_ESCAPE_OR_BRACE = re.compile(r"\\.|[{}\\]")


def definitions(config: Config) -> str:
    """Return the definitions on one line. A macro that MathJax would reject is skipped."""
    macros: dict[object, object] = {}
    for setting, *path in _SETTINGS:
        value = getattr(config, setting, None)
        for key in path:
            value = value.get(key) if isinstance(value, Mapping) else None
        macros.update(value if isinstance(value, Mapping) else {})
    return "".join(tex for name, macro in macros.items() for tex in _definition(str(name), macro))


def _definition(name: str, macro: object) -> Iterator[str]:
    r"""Yield TeX for `macro`, which is ``body`` or ``[body, argument count, default]``.

    In text, a name that LaTeX knows keeps its meaning. MathJax's ``\v`` may be a vector, but in an
    author's name it is an accent.
    """
    parts: list[Any] = list(macro) if isinstance(macro, list | tuple) else [macro]
    parts += [None] * 3
    body, count, default = parts[:3]
    if not _NAME.fullmatch(name) or str(count or 0) not in set("0123456789"):
        return
    if not (_is_balanced(body) and (default is None or _is_balanced(default))):
        return
    count = int(count or 0)
    parameters = f"[{count}]" + ("" if default is None or not count else f"[{{{_line(default)}}}]")
    in_math, in_text = (rf"\bstmathjax{mode}{name}" for mode in ("math", "text"))
    yield (
        rf"\newcommand{in_math}{parameters}{{{_line(body)}}}"
        rf"\newcommand{in_text}{parameters}{{\ensuremath{{{_line(body)}}}}}"
        rf"\ifdefined\{name}\let{in_text}\{name}\fi"
        rf"\def\{name}{{\ifmmode\expandafter{in_math}\else\expandafter{in_text}\fi}}"
    )


def _line(tex: str) -> str:
    """Return `tex` without comments and line breaks."""
    return " ".join(_ESCAPE_OR_COMMENT.sub(lambda match: match[1] or "", tex).splitlines())


def _is_balanced(tex: object) -> bool:
    if not isinstance(tex, str):
        return False
    depth = 0
    for token in _ESCAPE_OR_BRACE.findall(_line(tex)):
        depth += {"{": 1, "}": -1}.get(token, 0)
        if depth < 0 or token == "\\":
            return False
    return depth == 0
