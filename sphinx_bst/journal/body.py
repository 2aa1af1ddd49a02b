r"""Reading the body of a template, of which only the set-up of the bibliography is run."""

from __future__ import annotations

import re
from functools import partial

from sphinx_bst.journal.packages import VERBATIM, input_source, read_file_name
from sphinx_bst.journal.tolerant import TolerantTeX
from sphinx_bst.tex.commands.characters import delimited_text
from sphinx_bst.tex.meanings import Command, Macro, Meaning
from sphinx_bst.tex.tokenizer import Tokenizer
from sphinx_bst.tex.tokens import Token

_SET_UP = frozenset({r"\bibliographystyle", r"\bibpunct", r"\setcitestyle", r"\citestyle"})
_CATEGORY_CHANGES = frozenset({r"\makeatletter", r"\makeatother"})
_DEFINITION = re.compile(r"\\(?:g?def|let|newif|(?:new|renew|provide)command)")
_INPUT = frozenset({r"\input", r"\include", r"\subfile"})
_INLINE_VERBATIM = frozenset({r"\verb", r"\Verb", r"\lstinline"})
#: A command that follows one of these is shown to the reader, and is not run.
_QUOTING = (r"\string", r"\noexpand", r"\protect", "|", '"', "+", "!")


def read_body(tex: TolerantTeX, tokenizer: Tokenizer) -> None:
    """Read the rest of a file that is in the body of the document."""
    with tex.reading_from(tokenizer):
        tex.guarded(partial(_scan, tex))


def _scan(tex: TolerantTeX) -> None:
    previous = ""
    while (token := tex.next()) is not None:
        if token[0] == "\\" and not previous.endswith(_QUOTING):
            tex.mark_command()
            _visit(tex, token)
        previous = token


def _visit(tex: TolerantTeX, token: Token) -> None:
    meaning = tex.usable_meaning(token)
    if token in _SET_UP or token in _CATEGORY_CHANGES or _is_set_up(meaning):
        tex.run_alone([token, *tex.attached_arguments()])
    elif isinstance(meaning, Command) and (meaning.role or _DEFINITION.fullmatch(token)):
        meaning.run(tex)
    elif token in _INPUT:
        if source := input_source(tex, read_file_name(tex)):
            read_body(tex, tex.tokenizer_for(source, tex.tokenizer.syntax))
    elif token in _INLINE_VERBATIM:
        tex.accept("*")
        if not tex.attached_arguments():
            delimited_text(tex)
    elif token in (r"\begin", r"\end"):
        name = tex.name_argument()
        if token == r"\begin" and VERBATIM.search(name):
            tex.raw_text(rf"\end{{{name}}}")
        elif token == r"\begin" and _is_set_up(tex.meaning(f"\\{name}")):
            tex.run_alone([f"\\{name}", *tex.attached_arguments()])
        elif name == "document" and token == r"\end":
            tex.tokenizer.stop()


def _is_set_up(macro: Meaning | None) -> bool:
    r"""Return whether `macro` sets a switch, or calls a command such as ``\bibliographystyle``."""
    if not isinstance(macro, Macro):
        return False
    parts = [part for part in macro.template if isinstance(part, tuple)]
    is_switch = len(parts) == 1 and parts[0][::2] in ((r"\iftrue", r"\let"), (r"\iffalse", r"\let"))
    return is_switch or not all(map(_SET_UP.isdisjoint, parts))
