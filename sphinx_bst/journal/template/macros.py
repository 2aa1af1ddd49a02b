"""Choosing the definitions of a template that the bibliography may use."""

from __future__ import annotations

import re
from dataclasses import replace

from sphinx_bst.journal.template.library import template_library
from sphinx_bst.journal.template.tolerant import TolerantTeX
from sphinx_bst.tex.library import kernel
from sphinx_bst.tex.macro_table import dump_macros, tokens_in
from sphinx_bst.tex.meanings import Macro, Meaning
from sphinx_bst.tex.tokens import Token

#: Our \bibitem stays, so the macros that a class shares with its own \bibitem must stay ours too.
_NOT_FOR_THE_BIBLIOGRAPHY = re.compile(
    r"\\(?:[Bb]ibitem(?:Open|Shut|Stop|NoStop)|(?:end)?mcitethebibliography|references?"
    r"|endreferences|bst@(?:hook|done|work)@.*|@(?:begin|end)documenthook|(?:ds|opt|KV)@.*)"
)


def class_macros(tex: TolerantTeX) -> str:
    """Return the table of what the template has defined, with the LaTeX macros that those use."""
    latex, current = template_library().meanings, tex.meanings.current
    chosen = {
        token: meaning
        for token, meaning in current.items()
        if meaning is not latex.get(token) and not _NOT_FOR_THE_BIBLIOGRAPHY.fullmatch(token)
    }
    waiting = list(chosen.values())
    while waiting:
        for token in tokens_in(waiting.pop()) - chosen.keys():
            if (meaning := latex.get(token)) and meaning is current.get(token):
                chosen[token] = meaning
                waiting.append(meaning)
    return dump_macros(_without_clashes(chosen), tex.numbers.current)


def _without_clashes(meanings: dict[Token, Meaning]) -> dict[Token, Meaning]:
    r"""Rename the internal macros, such as ``\@doi``, for which the typesetter has its own use."""
    ours = kernel()
    new_names = {
        token: f"{token}@class"
        for token, meaning in meanings.items()
        if token.startswith(r"\@") and isinstance(meaning, Macro) and token in ours
        if meaning != ours[token] and token != r"\@urlstyle"
    }

    def renamed(meaning: Meaning) -> Meaning:
        if not isinstance(meaning, Macro) or new_names.keys().isdisjoint(tokens_in(meaning)):
            return meaning
        template = (
            part if isinstance(part, int) else tuple(new_names.get(token, token) for token in part)
            for part in meaning.template
        )
        return replace(meaning, template=tuple(template))

    return {new_names.get(token, token): renamed(meaning) for token, meaning in meanings.items()}
