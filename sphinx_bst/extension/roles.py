"""The ``cite`` and ``footcite`` roles. They keep no state, since translation reruns them."""

from __future__ import annotations

import re
from collections.abc import Callable

from docutils import nodes
from docutils.utils.smartquotes import educate_tokens
from sphinx import addnodes
from sphinx.transforms import SphinxSmartQuotes
from sphinx.util.docutils import SphinxRole

from sphinx_bst.citations.citer import Cited, plain_note
from sphinx_bst.document import Inlines, replace_text
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import FULL, NOCITE, CitationRequest, SourceLocation
from sphinx_bst.extension.nodes import PendingCitation
from sphinx_bst.extension.reporting import report

#: Each role's name after ``cite:``, and the command of `citations.citer` that it stands for.
COMMANDS = {
    "p": "citep",
    "ps": "citep*",
    "t": "citet",
    "ts": "citet*",
    "ct": "Citet",
    "cts": "Citet*",
    "alp": "citealp",
    "alps": "citealp*",
    "label": "citenum",
    "labelpar": "citenumpar",
    "year": "citeyear",
    "yearpar": "citeyearpar",
    "author": "citeauthor",
    "authors": "citeauthor*",
    "authorpar": "citeauthorpar",
    "authorpars": "citeauthorpar*",
    "cauthor": "Citeauthor",
    "cauthors": "Citeauthor*",
    "full": FULL,
    "empty": NOCITE,
}
#: The same for ``footcite:``. The command writes the text before the footnote's mark.
FOOT_COMMANDS = {
    "p": NOCITE,
    "ps": NOCITE,
    "t": "citeauthor",
    "ts": "citeauthor*",
    "ct": "Citeauthor",
    "cts": "Citeauthor*",
}

_EXPLICIT_TITLE = re.compile(r"(?P<title>[^<]*[^<\s])\s*<(?P<target>.+)>")
_NOTE = r"(?:\{([^{}]*)\})?"
_CITED = re.compile(rf" ?{_NOTE} ?([^{{}}\s,]+) ?{_NOTE} ?(?:,|\Z)")


class CiteRole(SphinxRole):
    """A role that parses keys and notes, and returns a pending citation."""

    def __init__(self, command: str, *, in_footnote: bool = False) -> None:
        self.command = command
        self.in_footnote = in_footnote

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        location = SourceLocation(*self.get_source_info())
        text = " ".join(self.text.split())
        explicit = _EXPLICIT_TITLE.fullmatch(text)
        title, target = explicit.groups() if explicit else (None, text)
        cited = _parse(target, self._with_smart_quotes)
        if not cited:
            message = f"cannot read the citation '{text}'; write it as {{see}}key{{p. 3}}, other"
            report([SphinxCode.MALFORMED_CITATION.diagnostic(message, *location)], self.config)
            return [nodes.Text(text)], []
        title = title and self._with_smart_quotes(title)
        request = CitationRequest(self.command, cited, location, title, self.in_footnote)
        # Sphinx makes a section's id from this text, so it must not depend on any label.
        placeholder = "" if self.in_footnote else title or text
        citation = PendingCitation(self.text, placeholder, request=request)
        # The :external: role and the check of translations look for a pending_xref.
        keys = ",".join(work.key for work in cited)
        wrapper = addnodes.pending_xref("", citation, refdomain="cite", reftype="p", reftarget=keys)
        return [wrapper], []

    def _with_smart_quotes(self, text: str) -> str:
        """Apply smart quotes, because this text joins the doctree too late for Sphinx to do so."""
        if not SphinxSmartQuotes(self.inliner.document, None).is_available():
            return text
        action, language = self.config.smartquotes_action, self.config.language
        return "".join(educate_tokens([("text", text)], action, language))


def _parse(target: str, typeset: Callable[[str], str]) -> tuple[Cited, ...]:
    """Return the keys and notes of ``{see}a{p. 3}, b``, or nothing if `target` is malformed."""
    cited = []
    position = 0
    while position < len(target):
        match = _CITED.match(target, position)
        if match is None:
            return ()
        before, key, after = match.groups("")
        cited.append(Cited(key, _note(before, typeset), _note(after, typeset)))
        position = match.end()
    return tuple(cited)


def _note(text: str, typeset: Callable[[str], str]) -> Inlines:
    return replace_text(plain_note(text), typeset)
