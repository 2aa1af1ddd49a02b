"""The placeholders that stand for citations and bibliographies while a notebook is parsed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from sphinx.environment import BuildEnvironment

from sphinx_bst.extension.document_info import BibliographyRequest, PlacedCitation, PlacedMention

# A placeholder's number is written in Braille patterns. They are no markup, and unlike digits they
# do not become part of a section's id. The brackets keep emphasis next to a citation working.
_DIGITS = "⠁⠂⠃⠄⠅⠆⠇⠈⠉⠊"
_PLACEHOLDER = re.compile(f"⸢[{_DIGITS}]+⸣")
_TO_BRAILLE = str.maketrans("0123456789", _DIGITS)
_KEY_IN_TEMP_DATA = "bst_placeholders"


class Placeholder(NamedTuple):
    """What one placeholder stands for."""

    #: The text in the notebook. It is put back wherever there can be no citation, as in code.
    typed: str
    #: The role that means the same, for the messages that translators get.
    role: str
    requests: tuple[PlacedCitation | BibliographyRequest, ...]


@dataclass
class Placeholders:
    """The placeholders of the document that is being read."""

    by_text: dict[str, Placeholder] = field(default_factory=dict)
    #: The text of each Markdown cell in the file, by the text that replaced it.
    original_cells: dict[str, str | None] = field(default_factory=dict)
    mentions: list[PlacedMention] = field(default_factory=list)

    @staticmethod
    def of(env: BuildEnvironment) -> Placeholders | None:
        """Return the placeholders of the current document, if it is a notebook that has any."""
        placeholders: Placeholders | None = env.temp_data.get(_KEY_IN_TEMP_DATA)
        return placeholders

    def keep_in(self, env: BuildEnvironment) -> None:
        """Make these the placeholders of the current document."""
        env.temp_data[_KEY_IN_TEMP_DATA] = self

    def add(self, placeholder: Placeholder) -> str:
        """Return the text that stands for `placeholder`."""
        text = f"⸢{str(len(self.by_text)).translate(_TO_BRAILLE)}⸣"
        self.by_text[text] = placeholder
        return text

    def split(self, text: str) -> Iterator[str | Placeholder]:
        """Yield the placeholders in `text`, and the strings between them that are not empty."""
        position = 0
        for match in _PLACEHOLDER.finditer(text):
            if placeholder := self.by_text.get(match[0]):
                yield from filter(None, [text[position : match.start()], placeholder])
                position = match.end()
        yield from filter(None, [text[position:]])

    def occur_in(self, text: str) -> bool:
        return any(match[0] in self.by_text for match in _PLACEHOLDER.finditer(text))

    def as_typed(self, text: str) -> str:
        """Return `text` with the typed citations in place of the placeholders."""
        return "".join(part if isinstance(part, str) else part.typed for part in self.split(text))

    def as_roles(self, text: str) -> str:
        """Return `text` with roles in place of the placeholders."""
        return "".join(part if isinstance(part, str) else part.role for part in self.split(text))
