r"""Running the author's text, to find its citations in order and the place of its bibliography.

Definitions, conditionals, ``\input`` and the author's own macros are run. A class's macros for
layout are not, because they put text into boxes, from which we could not get it back. Such a macro
is *passed over*, as is an unknown one, so its arguments are read like any other text.

As in LaTeX, each citation is written to the ``.aux`` file, which here exists only in memory.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache

from sphinx_bst.core.text import Source
from sphinx_bst.journal import commands, hooks, packages
from sphinx_bst.journal.template import Place
from sphinx_bst.journal.tolerant import TolerantTeX, looks_like_conditional
from sphinx_bst.tex.commands import conditionals, definitions, expansion, lists, registers
from sphinx_bst.tex.commands.characters import delimited_text
from sphinx_bst.tex.library import kernel
from sphinx_bst.tex.macro_table import tokens_in
from sphinx_bst.tex.meanings import Macro, Meaning
from sphinx_bst.tex.tokens import Token, braced


def _names(words: str) -> frozenset[Token]:
    return frozenset(f"\\{word}" for word in words.split())


#: The citation commands of LaTeX and the well-known packages. Their keys are taken without running
#: them, because a class's version needs the labels of an earlier run.
_CITATION = re.compile(
    r"\\(?:(?:no|online|new|text|short|full|mask)?[Cc]ite"
    r"(?:[tpnAN]|al[tp]|author|fullauthor|year(?:par|NP)?|num|A?NP|[tp]alias|online|asnoun)?"
    r"|bibentry)"
)
#: A command that we do not know is taken for a citation if it has such a name.
_LIKE_A_CITATION = re.compile(
    r"\\(?!.*(?:style|text$|form|color|alias|index|excite|recite|mcite|newcites|Declare|authoryear))"
    r"[A-Za-z]*[Cc]ite[A-Za-z]*"
)
#: These set up the bibliography, so they are always run.
_SET_UP = _names(
    "bibliographystyle bibpunct setcitestyle citestyle citationstyle citationmode defcitealias "
    "nobibliography"
)
#: A class's macro is run if it leads to one of these, to one of `_SET_UP`, or to a citation.
_TELLING = _names("citation bibdata bibstyle bibliography bstctlcite include subfile import")
#: Our own versions of these would drop their text. A loop cites nothing new after its first round.
_PASSED_OVER = _names("sbox phantom hphantom vphantom item loop whiledo")
#: These may stand in the preamble, and their text is printed by \maketitle.
_FRONT_MATTER = _names("title subtitle author date thanks abstract Abstract")
_LISTS = (r"\thebibliography", r"\mcitethebibliography", r"\references", r"\biblist")
_URLS = (r"\url", r"\nolinkurl", r"\path", r"\href", r"\doi")
_INLINE_CODE = (r"\verb", r"\Verb", r"\lstinline", r"\mintinline", r"\mint", r"\spverb")
#: The lists that repeat text from further down, and the commands whose text they repeat.
_CONTENTS = _names("tableofcontents listoffigures listoftables")
_REPEATED = _names("part chapter section subsection caption")
_BRACED = r"(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})"
#: The text that such a command hands to its list: the short one if there is one.
_REPEATED_TEXT = re.compile(rf"\s*(?:\[({_BRACED}{{0,2000}}?)\]|\{{({_BRACED}{{0,5000}})\}})")
_KEYS = re.compile(r"\\[Cc]ite[A-Za-z]*\*?(?:\[[^]]*\])*\{([^{}]*)\}")
_INPUT = re.compile(r"\\input\s*\{([^{}]*)\}|\\[\\%]|%.*")


class BodyReader:
    """Looks at each command before `TolerantTeX` runs it, and takes over those that it knows."""

    def __init__(self, tex: TolerantTeX) -> None:
        self._tex = tex
        self.in_preamble = True
        #: Restores the definitions that were in force at the first bibliography, if there is one.
        self.at_bibliography: Callable[[], None] | None = None
        #: The bibliographies that are typed in the paper, or that it reads from a ``.bbl``.
        self.typed_lists: list[Source] = []
        #: The keys of ``\bstctlcite``, which passes options to IEEE's styles.
        self.control_keys: list[str] = []
        self._in_front_matter = False
        #: The keys in captions and headings that an earlier list repeats, with their places.
        self.repeated: dict[str, Place] = {}
        #: For each such list so far, the number of lines that were written before it.
        self.contents: dict[Token, int] = {}
        #: The files with a preamble of their own, such as subfiles, that have not ended yet.
        self._subdocuments: list[object] = []
        self.has_ended = False
        #: For each macro, whether it is run. The macro is kept so that its id stays unique.
        self._is_run: dict[int, tuple[Macro, bool]] = {}
        self._actions: dict[Token, Callable[[Token, Meaning | None], bool]] = {
            r"\bibliography": self._bibliography,
            r"\bstctlcite": self._control_citation,
            **dict.fromkeys([r"\footnote", r"\footnotemark", r"\footnotetext"], self._footnote),
            **dict.fromkeys([r"\title", r"\maketitle"], self._front_matter),
            r"\documentclass": self._subdocument,
            r"\enddocument": self._end_of_document,
            **dict.fromkeys(_CONTENTS, self._contents),
            **dict.fromkeys(_REPEATED, self._repeated_text),
            **dict.fromkeys(_LISTS, self._typed_list),
            **dict.fromkeys(_URLS, self._url),
            **dict.fromkeys(_INLINE_CODE, self._inline_code),
        }

    def takes(self, token: Token, meaning: Meaning | None) -> bool:
        """Deal with a command, or return False to have it run."""
        if self._tex.packages:
            return False
        if self.in_preamble:
            return self._takes_in_preamble(token, meaning)
        if (action := self._actions.get(token)) and action(token, meaning):
            return True
        if "ite" in token or token == r"\bibentry":
            if self._is_citation(token, meaning):
                return self._cite(token)
            if meaning is None and _LIKE_A_CITATION.fullmatch(token):
                return self._cite(token)
        if token in _SET_UP:
            return self._is_quoted(token)
        if "@" in token or ":" in token[2:] or " " in token[2:]:
            return False  # an internal command, which a macro that we run has called
        if meaning is None:
            return not looks_like_conditional(token) or self._tex.peek_nonblank() == "{"
        if token in _PASSED_OVER:
            return True
        if isinstance(meaning, Macro):
            return not self._runs(token, meaning) and self._drop_unused_arguments(meaning)
        return not _is_programming(meaning)

    def _takes_in_preamble(self, token: Token, meaning: Meaning | None) -> bool:
        tex = self._tex
        if token == r"\bstctlcite":
            return self._control_citation(token, meaning)
        if token in _FRONT_MATTER and tex.peek_nonblank() in ("{", "["):
            tex.push(arguments := tex.attached_arguments())
            if any("cite" in part for part in arguments if part[0] == "\\"):
                self.in_preamble = False
                tex.run_alone(arguments)
                self.in_preamble = True
        # Some classes want the abstract before the document begins.
        is_text = token == r"\nocite" or tex.is_in_environment("abstract")
        return is_text and self._is_citation(token, meaning) and self._cite(token)

    def _is_citation(self, token: Token, meaning: Meaning | None) -> bool:
        """Return whether `token` is a citation command that the author has not made a wrapper."""
        if not _CITATION.fullmatch(token):
            return False
        is_own = isinstance(meaning, Macro) and self._is_plain(meaning) and not self._is_ours(token)
        # With a note, achemso's \cite makes an entry of its own for that note.
        return not (is_own or (isinstance(meaning, Macro) and r"\bibnote" in tokens_in(meaning)))

    def _cite(self, token: Token) -> bool:
        tex = self._tex
        if self._is_quoted(token):
            return True
        tex.accept("*")
        notes = [*tex.delimited_argument((">",)), " "] if tex.accept("<") else []
        while (note := tex.optional_argument()) is not None:
            notes += braced(note)
        if tex.peek_nonblank() == "{":
            tex.write_aux("citation", tex.name_argument())
        tex.push(notes)
        return True

    def _control_citation(self, token: Token, meaning: Meaning | None) -> bool:
        self._tex.optional_argument()
        if self._tex.peek_nonblank() == "{" and not self._is_quoted(token):
            self.control_keys += map(str.strip, self._tex.name_argument().split(","))
        return True

    def _is_quoted(self, token: Token) -> bool:
        r"""Return whether the command is only shown, as in the ``|\cite|`` of a class's manual."""
        tokenizer = self._tex.tokenizer
        end = tokenizer.position
        return not self._tex.stack and tokenizer.text[max(end - 99, 0) : end].endswith(f"|{token}")

    def _bibliography(self, token: Token, meaning: Meaning | None) -> bool:
        tex = self._tex
        if self._is_quoted(token) or tex.peek_nonblank() != "{":
            return True
        names, written = tex.argument(), len(tex.written)
        self.at_bibliography = self.at_bibliography or tex.checkpoint()
        run_bibliography(tex, names)
        is_written = any(r"\bibdata" in line.text for line in tex.written[written:])
        if not (is_written or self.typed_lists or self._drops_all(meaning)):
            tex.write_aux("bibdata", tex.text_of(names))
        return True

    def _typed_list(self, token: Token, meaning: Meaning | None) -> bool:
        tex, name = self._tex, token[1:]
        tokenizer = tex.tokenizer
        start = tokenizer.text.rfind(rf"\begin{{{name}}}", 0, tokenizer.position)
        if start < 0 or tex.stack or not tex.is_in_environment(name):
            return False
        tex.raw_text(rf"\end{{{name}}}")
        text = _INPUT.sub(self._included, tokenizer.text[start : tokenizer.position])
        if tokenizer.name.endswith(".bbl"):
            text = tokenizer.text  # its first lines tell which style wrote it
        else:
            text = "\n" * (tokenizer.line_at(start) - 1) + text
        tex.end_group(name)
        self.at_bibliography = self.at_bibliography or tex.checkpoint()
        self.typed_lists.append(Source(tokenizer.name, text))
        return True

    def _included(self, match: re.Match[str]) -> str:
        source = packages.input_source(self._tex, match[1].strip()) if match[1] else None
        return source.text if source else match[0]

    def _footnote(self, token: Token, meaning: Meaning | None) -> bool:
        if isinstance(meaning, Macro) and self._is_plain(meaning) and not self._is_ours(token):
            return False
        if not self._in_front_matter:
            self._tex.push([rf"\bst@{token[1:]}"])
        return True

    def _front_matter(self, token: Token, meaning: Meaning | None) -> bool:
        """Note where the title and the authors are, since their footnotes are never entries."""
        self._in_front_matter = token == r"\title"
        return False

    def _contents(self, token: Token, meaning: Meaning | None) -> bool:
        if not self._tex.is_defined(r"\ver@notoccite.sty"):
            self.contents.setdefault(token, len(self._tex.written))
        return False

    def _repeated_text(self, token: Token, meaning: Meaning | None) -> bool:
        tex, contents = self._tex, r"\tableofcontents"
        if token == r"\caption":
            is_table = "table" in "".join(tex.body_of(r"\@currenvir"))
            contents = r"\listoftables" if is_table else r"\listoffigures"
        if contents in self.contents and not tex.stack:
            text = _REPEATED_TEXT.match(tex.tokenizer.text, tex.tokenizer.position)
            for keys in _KEYS.findall(text[0] if text else ""):
                for key in keys.split(","):
                    self.repeated.setdefault(key.strip(), tex.place)
        return False

    def _url(self, token: Token, meaning: Meaning | None) -> bool:
        if self._tex.peek_nonblank() == "{":
            self._tex.verbatim_argument()
        return True

    def _inline_code(self, token: Token, meaning: Meaning | None) -> bool:
        tex = self._tex
        tex.accept("*")
        if token != r"\verb":
            tex.optional_argument()
        if token.startswith(r"\mint"):
            tex.argument()
        if (following := tex.peek_nonblank()) == "{" and token != r"\verb":
            tex.verbatim_argument()
        elif following not in ("}", None):
            delimited_text(tex)
        return True

    def _subdocument(self, token: Token, meaning: Meaning | None) -> bool:
        tex, opening = self._tex, r"\begin{document}"
        begins = tex.tokenizer.text.find(opening, tex.tokenizer.position) >= 0
        if begins and len(tex.inputs) > 1 and not self._is_quoted(token):
            tex.raw_text(opening)
            self._subdocuments.append(tex.tokenizer)
        return True

    def _end_of_document(self, token: Token, meaning: Meaning | None) -> bool:
        tex = self._tex
        if self._is_quoted(r"\end{document}"):
            return True
        if self._subdocuments and self._subdocuments[-1] is tex.tokenizer:
            self._subdocuments.pop()
            tex.tokenizer.stop()
            return True
        self.has_ended = True
        for tokenizer in tex.inputs:
            tokenizer.stop()
        return True

    def _is_ours(self, token: Token) -> bool:
        return self._tex.is_built_in(token)

    def _runs(self, token: Token, macro: Macro) -> bool:
        if id(macro) not in self._is_run:
            is_run = self._is_ours(token) or self._is_plain(macro) or self._tells(macro)
            self._is_run[id(macro)] = macro, is_run
        return self._is_run[id(macro)][1]

    def _is_plain(self, macro: Macro) -> bool:
        """Return whether a macro uses no internals of a class but switches, like an author's."""
        known = self._tex.library.meanings
        return all(
            token in known or token.startswith(r"\if") or token.endswith(("true", "false"))
            for token in tokens_in(macro)
            if token[0] == "\\" and "@" in token
        )

    def _tells(self, macro: Macro) -> bool:
        """Return whether a macro leads to a citation, to the bibliography or to its set-up."""
        return any(
            token in _TELLING or token in _SET_UP or _CITATION.fullmatch(token)
            for token in self._called_by(macro)
        ) or r"\input" in tokens_in(macro)

    def _called_by(self, macro: Macro) -> Iterator[Token]:
        seen: set[Token] = set()
        waiting = [macro]
        while waiting:
            called = {token for token in tokens_in(waiting.pop()) if token[0] == "\\"} - seen
            seen |= called
            yield from called
            # A layout macro that cites in a footnote is passed over like any other.
            meanings = (self._tex.meaning(token) for token in called - self._actions.keys())
            waiting += (meaning for meaning in meanings if isinstance(meaning, Macro))

    def _drops_all(self, meaning: Meaning | None) -> bool:
        """Return whether `meaning` is a macro that has arguments and uses none of them."""
        if not isinstance(meaning, Macro) or not meaning.delimiters:
            return False
        return not any(isinstance(part, int) for part in meaning.template)

    def _drop_unused_arguments(self, macro: Macro) -> bool:
        if self._drops_all(macro) and not any(macro.delimiters):
            Macro((), macro.delimiters, default=macro.default).run(self._tex)
        return True


def run_bibliography(tex: TolerantTeX, databases: Sequence[Token]) -> None:
    r"""Run all of ``\bibliography``, in which some classes name their style or a database."""
    outer, tex.filter = tex.filter, None
    tex.meanings.assign(r"\bst@databases", Macro.of(databases), 0)
    tex.earlier_output[tex.bbl_file] = ""  # one from an earlier run of BibTeX may be out of date
    try:
        tex.run_text(r"\expandafter\bibliography\expandafter{\bst@databases}\relax")
    finally:
        tex.filter = outer
        del tex.earlier_output[tex.bbl_file]


def _is_programming(meaning: Meaning) -> bool:
    """Return whether a command in Python steers what is run, and does not only print."""
    if register := registers.register_of(meaning):
        return register.kind != "length"
    return meaning.expandable or meaning in _programming_commands()


@cache
def _programming_commands() -> frozenset[Meaning]:
    modules = (conditionals, definitions, expansion, lists, registers, commands, hooks, packages)
    others = (kernel()[name] for name in (r"\end", r"\begingroup", r"\endgroup"))
    return frozenset([*others, *(meaning for m in modules for meaning in m.COMMANDS.values())])
