"""Completes the manifest of an EPUB, in which Sphinx does not declare the files with MathML."""

from __future__ import annotations

import html
import re
from pathlib import Path
from urllib.parse import unquote

from sphinx.application import Sphinx

_XHTML_ITEM = re.compile(r'(<item [^>]*href="([^"]+)" media-type="application/xhtml\+xml") ?/>')


def declare_mathml(app: Sphinx, error: Exception | None) -> None:
    """Add the property ``mathml`` to the manifest, and pack the book again if that changed it."""
    manifest = Path(app.outdir, "content.opf")
    # Testing the class would import the EPUB builder in every build.
    build_epub = getattr(app.builder, "build_epub", None)
    if error or build_epub is None or not manifest.is_file():
        return

    def with_property(item: re.Match[str]) -> str:
        file = Path(app.outdir, unquote(html.unescape(item[2])))
        has_mathml = file.is_file() and b"<math " in file.read_bytes()
        return f'{item[1]} properties="mathml" />' if has_mathml else item[0]

    before = manifest.read_text("utf-8")
    if (after := _XHTML_ITEM.sub(with_property, before)) != before:
        manifest.write_text(after, "utf-8")
        build_epub()
