"""Convert the MathML in publishers' titles to TeX, one element at a time, innermost first.

Letters, subscripts and superscripts stay text, so a search finds them. The rest becomes a formula.
"""

from __future__ import annotations

from collections.abc import Sequence

from sphinx_bst.repair.braces import caseless

#: The elements that enclose a whole formula, in MathML or in TeX.
FORMULAS = {"math", "formula", "inline-formula", "tex", "tex-math"}
ELEMENTS = {
    *("semantics", "annotation", "mstyle", "mrow", "mi", "mn", "mo", "mtext", "mspace", "none"),
    *("msub", "msup", "msubsup", "mmultiscripts", "mprescripts", "mover", "munder", "mfenced"),
    *("mfrac", "msqrt", "mroot", "munderover", "mpadded", "menclose", "ms"),
}

#: An empty element still counts among its parent's children.
_NOTHING = "{}"
_PRESCRIPTS = "{{}}"
_ACCENTS = {
    **dict.fromkeys("¯‾―_\u0304\u0305", "overline"),
    **dict.fromkeys("^ˆ\u0302", "hat"),
    **dict.fromkeys("~˜∼\u0303", "tilde"),
    **dict.fromkeys("→\u20d7", "vec"),
    **dict.fromkeys(".˙\u0307", "dot"),
}


def as_tex(name: str, children: Sequence[str]) -> str | None:
    """Return TeX for an element whose `children` are TeX, or None if it only groups them."""
    match name, *children:
        case ("annotation", *_):
            return ""
        case ("mspace",):
            return r"{\,}"
        case ("mprescripts",):
            return _PRESCRIPTS
        case ("mrow" | "mi" | "mtext" | "none",):
            return _NOTHING
        case ("mfenced", *items):
            return f"({','.join(items)})"
        case ("msub" | "munder", base, below):
            return base + _scripts([below, _NOTHING])
        case ("msup", base, above):
            return base + _scripts([_NOTHING, above])
        case ("msubsup" | "munderover" | "mmultiscripts", base, *scripts):
            split = scripts.index(_PRESCRIPTS) if _PRESCRIPTS in scripts else len(scripts)
            return _scripts(scripts[split + 1 :]) + base + _scripts(scripts[:split])
    return _formula(name, children)


def _scripts(pairs: Sequence[str]) -> str:
    """Return TeX for a list in which subscripts and superscripts alternate."""
    return "".join(
        caseless("textsuperscript" if index % 2 else "textsubscript", script)
        for index, script in enumerate(pairs)
        if script != _NOTHING
    )


def _formula(name: str, children: Sequence[str]) -> str | None:
    boxes = [rf"{{\mbox{{{child}}}}}" for child in children]
    match name, *boxes:
        case ("mfrac", upper, lower):
            tex = rf"\frac{upper}{lower}"
        case ("msqrt", *_):
            tex = rf"\sqrt{{{''.join(boxes)}}}"
        case ("mroot", base, index):
            tex = rf"\sqrt[{index}]{base}"
        case ("mover", base, above):
            accent = _ACCENTS.get(children[1].strip())
            tex = rf"\{accent}{base}" if accent else rf"\overset{above}{base}"
        case _:
            return None
    return caseless("ensuremath", tex)
