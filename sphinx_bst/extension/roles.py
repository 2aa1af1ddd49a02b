"""The ``cite`` and ``footcite`` roles. They keep no state, since translation reruns them."""

from __future__ import annotations

from docutils import nodes
from docutils.utils import normalize_language_tag
from docutils.utils.smartquotes import educate_tokens, smartchars
from sphinx import addnodes
from sphinx.transforms import SphinxSmartQuotes
from sphinx.util.docutils import SphinxRole

from sphinx_bst.citations.roles import parse_role_text
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import CitationRequest, SourceLocation
from sphinx_bst.extension.nodes import PendingCitation
from sphinx_bst.extension.reporting import report


class CiteRole(SphinxRole):
    """A role that parses keys and notes, and returns a pending citation."""

    def __init__(self, command: str, *, in_footnote: bool = False) -> None:
        self.command = command
        self.in_footnote = in_footnote

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        location = SourceLocation(*self.get_source_info())
        text = " ".join(self.text.split())
        title, cited = parse_role_text(text, self._with_smart_quotes)
        if not cited:
            message = f"cannot read the citation '{text}'; write it as {{see}}key{{p. 3}}, other"
            report([SphinxCode.MALFORMED_CITATION.diagnostic(message, *location)], self.config)
            return [nodes.Text(text)], []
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
        # As docutils does, use the quotes of pt for pt_BR if it has none for pt-br.
        tags = normalize_language_tag(self.config.language)
        language = next((tag for tag in tags if tag in smartchars.quotes), "")
        return "".join(educate_tokens([("text", text)], self.config.smartquotes_action, language))
