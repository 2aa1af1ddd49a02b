"""The MathML of publishers' titles as TeX, one element at a time, from the inside out.

Letters and scripts stay text, which a search finds. What text cannot show becomes a formula.
"""

from __future__ import annotations

from collections.abc import Sequence

from sphinx_bst.repair.braces import caseless

#: What stands around a formula, be that MathML or TeX.
FORMULAS = {"math", "formula", "inline-formula", "tex", "tex-math"}
ELEMENTS = {
    *("semantics", "annotation", "mstyle", "mrow", "mi", "mn", "mo", "mtext", "mspace", "none"),
    *("msub", "msup", "msubsup", "mmultiscripts", "mprescripts", "mover", "munder", "mfenced"),
    *("mfrac", "msqrt", "mroot"),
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
    """The element `name`, whose children are TeX already. None if it adds nothing to them."""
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
        case ("msubsup" | "mmultiscripts", base, *scripts):
            split = scripts.index(_PRESCRIPTS) if _PRESCRIPTS in scripts else len(scripts)
            return _scripts(scripts[split + 1 :]) + base + _scripts(scripts[:split])
    return _formula(name, children)


def _scripts(pairs: Sequence[str]) -> str:
    """Subscripts and superscripts, which take turns."""
    return "".join(
        caseless("textsuperscript" if place % 2 else "textsubscript", script)
        for place, script in enumerate(pairs)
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
