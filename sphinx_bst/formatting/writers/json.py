"""JSON: each entry as text and as HTML, and the diagnostics."""

import json
import re
from collections.abc import Iterable

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import Document, Entry
from sphinx_bst.core.outputs import with_relative_names
from sphinx_bst.core.text import DECEIVERS
from sphinx_bst.formatting.writers import html, text

# JSON allows these raw, but they could steer a terminal or cannot be encoded.
_UNPRINTABLE = re.compile(f"[\x7f-\x9f{DECEIVERS}]")


def write(document: Document, diagnostics: Iterable[Diagnostic]) -> str:
    result = {
        "entries": [_entry(entry) for entry in document.entries],
        "diagnostics": [with_relative_names(item)._asdict() for item in diagnostics],
    }
    dumped = json.dumps(result, ensure_ascii=False, indent=2)
    return _UNPRINTABLE.sub(lambda match: f"\\u{ord(match[0]):04x}", dumped) + "\n"


def _entry(entry: Entry) -> dict[str, str | None]:
    return {
        "key": entry.key,
        "label": None if entry.label is None else text.write_inlines(entry.label),
        "text": text.write_blocks(entry.body),
        "html": html.write_blocks(entry.body),
    }
