"""Writes citations into the excerpts of posts that ablog keeps for the summaries of its feeds."""

from __future__ import annotations

from docutils import nodes
from sphinx.environment import BuildEnvironment

from sphinx_bst.core.document import plain_text
from sphinx_bst.extension.nodes import PendingCitation
from sphinx_bst.extension.resolve.results import ResolvedProject


def update_excerpts(env: BuildEnvironment, project: ResolvedProject) -> None:
    """Replace the key in each copied citation by its text. ablog takes the text of these nodes."""
    for docname, posts in getattr(env, "ablog_posts", {}).items():
        citations = project.documents[docname].citations if docname in project.documents else []
        for excerpt in (node for post in posts for node in post.get("excerpt", ())):
            for copy in excerpt.findall(PendingCitation):
                if copy.get("docname") == docname:
                    copy[:] = [nodes.Text(plain_text(citations[copy["serial"]].text))]
