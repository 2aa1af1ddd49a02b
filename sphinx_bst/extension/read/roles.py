"""The ``cite`` and ``footcite`` roles. They keep no state, since translation reruns them."""

from __future__ import annotations

import re
from functools import partial
from typing import Any

from docutils import nodes
from docutils.utils import normalize_language_tag
from docutils.utils.smartquotes import educate_tokens, smartchars
from sphinx import addnodes
from sphinx.transforms import SphinxSmartQuotes
from sphinx.util.docutils import SphinxRole

from sphinx_bst.core.document import Math
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import PlacedCitation, SourceLocation
from sphinx_bst.extension.nodes import PendingCitation
from sphinx_bst.extension.reporting import report
from sphinx_bst.formatting.roles import FORMULA, parse_role_text

_KEEPS_BACKSLASHES = re.compile(rf"\x00[*$]|{FORMULA}")


class CiteRole(SphinxRole):
    """A role that parses keys and notes, and returns a pending citation."""

    def __init__(self, command: str, *, in_footnote: bool = False) -> None:
        self.command = command
        self.in_footnote = in_footnote

    def __call__(self, name: str, rawtext: str, text: str, *rest: Any, **options: Any) -> Any:
        # docutils has put a NUL for each backslash, and Sphinx would remove those that notes need.
        text = _KEEPS_BACKSLASHES.sub(lambda match: match[0].replace("\0", "\\"), text)
        return super().__call__(name, rawtext, text, *rest, **options)

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        location = SourceLocation(*self.get_source_info())
        text = " ".join(self.text.split())
        curled = partial(with_smart_quotes, self.inliner.document)
        # The resolver typesets each formula, with the project's macros.
        title, cited = parse_role_text(text, curled, lambda tex: (Math(tex, tex),))
        if not cited:
            message = f"cannot read the citation '{text}'; write it as {{see}}key{{p. 3}}, other"
            report([SphinxCode.MALFORMED_CITATION.diagnostic(message, *location)], self.config)
            return [nodes.Text(text)], []
        request = PlacedCitation(self.command, cited, self.in_footnote, title, location=location)
        return [pending_citation(request, self.text)], []


def pending_citation(request: PlacedCitation, source: str) -> addnodes.pending_xref:
    """Return the node for a citation. `source` is the text between the backticks of its role."""
    # Sphinx makes a section's id from this text, so it must not depend on any label.
    text = "" if request.in_footnote else request.title or " ".join(source.split())
    citation = PendingCitation(source, text, request=request)
    # The :external: role and the check of translations look for a pending_xref.
    keys = ",".join(work.key for work in request.cited)
    return addnodes.pending_xref("", citation, refdomain="cite", reftype="p", reftarget=keys)


def with_smart_quotes(document: nodes.document, text: str) -> str:
    """Apply smart quotes to a note or title, which joins the doctree too late for Sphinx's."""
    transform = SphinxSmartQuotes(document, None)
    if not transform.is_available():
        return text
    # As docutils does, use the quotes of pt for pt_BR if it has none for pt-br.
    tags = normalize_language_tag(transform.config.language)
    language = next((tag for tag in tags if tag in smartchars.quotes), "")
    return "".join(educate_tokens([("text", text)], transform.config.smartquotes_action, language))
