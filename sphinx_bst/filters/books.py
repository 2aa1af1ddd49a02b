"""The works that a whole book cites. A host shows its filter only one page at a time."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from sphinx_bst.core.diagnostics import BstError, bad_option
from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.core.reading import read_text_file
from sphinx_bst.core.text import Source

#: MyST's directive, and Quarto's shortcode.
_INCLUDE = re.compile(
    r"^[ \t]*(?:[`:]{3,}\{include\}|\{\{< *include)[ \t]+(\S.*?)[ \t]*(?:>\}\})?$", re.MULTILINE
)


def cited_keys(pages: Iterable[Path], is_key: Callable[[str], object]) -> list[str]:
    """Return the known keys that `pages` cite, in the order of their first citations."""
    try:
        from sphinx_bst.notebook.markdown.syntax import scan
    except ImportError:
        raise bad_option('a list for a whole book needs more: pip install ".[myst]"') from None

    seen: set[Path] = set()
    texts = (text for page in pages for text in _markdown_of(page, seen))
    scanned = (scan(Source("", text), is_key, in_directives=True) for text in texts)
    keys = (key for text in scanned for cite in text.citations for key in cite.content.keys)
    return list(filter(is_key, dict.fromkeys(keys)))


def _markdown_of(page: Path, seen: set[Path]) -> Iterator[str]:
    """Yield the Markdown of a page and of its included files. The host reports bad files."""
    if page.resolve() in seen or page.suffix not in (".md", ".qmd", ".ipynb"):
        return
    seen.add(page.resolve())
    texts = []
    with suppress(BstError, ValueError, LookupError, TypeError):
        text = read_text_file(page, DEFAULT_LIMITS).source.text
        if page.suffix != ".ipynb":
            texts = [text]
        else:
            cells = json.loads(text)["cells"]
            texts = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown"]
    for text in texts:
        yield text
        for name in _INCLUDE.findall(text):
            yield from _markdown_of(page.parent / name, seen)
