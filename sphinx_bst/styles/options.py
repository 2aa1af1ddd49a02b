"""The options of the built-in ``-web`` styles, and their validation."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from sphinx_bst.core.diagnostics import bad_option
from sphinx_bst.styles.languages import ENGLISH, LANGUAGES, supported_language
from sphinx_bst.styles.suggestions import did_you_mean

#: The options that take one of a few values.
CHOICES: Mapping[str, tuple[str, ...]] = {
    "names": ("full", "initials", "surname-first"),
    "label": ("number", "alpha", "key", "author-year"),
    "sort": ("author", "cited", "oldest", "newest"),
    "title-case": ("sentence", "keep"),
    "language": LANGUAGES,
}
#: The options that take a list of fields.
FIELD_LISTS = ("hide", "links")
OPTION_NAMES = (*CHOICES, *FIELD_LISTS)

#: The fields that a -web style prints as links without being asked.
LINK_FIELDS = frozenset({"doi", "url", "eprint", "pubmed", "pmid", "pmcid"})
#: The other fields that a -web style reads.
TEXT_FIELDS = frozenset({
    "author", "editor", "translator", "organization", "key", "title", "booktitle", "journal",
    "series", "edition", "type", "entrysubtype", "howpublished", "note", "volume", "number",
    "chapter", "pages", "eid", "publisher", "institution", "school", "address", "day", "month",
    "year", "version", "isbn", "urldate", "archiveprefix", "eprinttype", "primaryclass",
    "eprintclass", "eventtitle", "venue", "origdate", "origyear", "pubstate", "langid", "language",
    "hyphenation", "editortype", "articleno", "article-number", "art_number",
})  # fmt: skip
#: Common fields that no -web style prints. Hiding one has no effect, but it is no typing error.
_UNPRINTED_FIELDS = frozenset({
    "abstract", "annote", "annotation", "copyright", "file", "issn", "keywords", "shorttitle",
})  # fmt: skip
#: In a style, a field cannot have the same name as an entry type.
_STANDARD_TYPES = frozenset({
    "article", "book", "booklet", "conference", "inbook", "incollection", "inproceedings", "manual",
    "mastersthesis", "misc", "phdthesis", "proceedings", "techreport", "unpublished",
})  # fmt: skip

_FIELD_NAME = re.compile(r"[a-z][a-z0-9_-]*")
_FIELD_SEPARATOR = re.compile(r"[\s,]+")
_BEFORE_ASSIGNMENT = re.compile(r"[\s,;](?=[\w-]+\s*=)")


class StyleOptions(NamedTuple):
    """The options that the user has set. None leaves the choice to the style.

    Make one with `from_mapping` or `from_assignments`, which validate the values.
    """

    names: str | None = None
    label: str | None = None
    sort: str | None = None
    title_case: str | None = None
    hide: tuple[str, ...] | None = None
    links: tuple[str, ...] | None = None
    language: str | None = None
    #: The language of the Sphinx project. Unlike `language`, other styles ignore it silently.
    default_language: str = ENGLISH

    @classmethod
    def from_mapping(cls, options: object) -> StyleOptions:
        """Validate options such as ``{"names": "initials", "hide": ["month"]}``. None sets none."""
        if options is None:
            return cls()
        if not isinstance(options, Mapping):
            example = {"names": "initials"}
            raise bad_option(f"style options must be a dict such as {example}, not {options!r}")
        values: dict[str, Any] = {}
        for key, value in options.items():
            name = _option_name(key)
            validate = _field_list if name in FIELD_LISTS else _choice
            values[name.replace("-", "_")] = validate(name, value)
        return cls(**values)

    @classmethod
    def from_assignments(cls, texts: Iterable[str]) -> StyleOptions:
        """Validate options such as ``names=initials`` or ``sort=newest hide=month,isbn``.

        When an option is repeated, its last value counts, but lists of fields are joined.
        """
        options: dict[str, str] = {}
        for text in texts:
            for assignment in filter(str.strip, _BEFORE_ASSIGNMENT.split(text)):
                name, equals, value = (
                    part.strip(" \t\r\n,;") for part in assignment.partition("=")
                )
                if not equals:
                    raise bad_option(f"a style option has the form NAME=VALUE, not {name!r}")
                earlier = options.get(name, "") if name in FIELD_LISTS else ""
                options[name] = f"{earlier} {value}".strip()
        return cls.from_mapping(options)

    def over(self, lower: StyleOptions) -> StyleOptions:
        """Return these options, with those that are not set taken from `lower`."""
        return lower._replace(**self._explicit_values())

    def with_default_language(self, locale: str | None) -> StyleOptions:
        """Return these options for a project in `locale`, or in English if it is not supported."""
        return self._replace(default_language=supported_language(locale or "") or ENGLISH)

    @property
    def effective_language(self) -> str:
        """The language in which to write."""
        return self.language or self.default_language

    @property
    def assignments(self) -> list[str]:
        """The options that the user has set, each as ``NAME=VALUE``."""
        return [
            f"{name.replace('_', '-')}={value if isinstance(value, str) else ','.join(value)}"
            for name, value in self._explicit_values().items()
        ]

    def _explicit_values(self) -> dict[str, Any]:
        values = self._replace(default_language=None)._asdict()  # type: ignore[arg-type]
        return {name: value for name, value in values.items() if value is not None}


NO_STYLE_OPTIONS = StyleOptions()


def _option_name(key: object) -> str:
    name = str(key).replace("_", "-")
    if name not in OPTION_NAMES:
        known = f"the options are {', '.join(OPTION_NAMES)}{did_you_mean(name, OPTION_NAMES)}"
        raise bad_option(f"there is no style option {key!r}; {known}")
    return name


def _choice(name: str, value: object) -> str:
    if name == "language" and isinstance(value, str):
        value = supported_language(value) or value
    if not isinstance(value, str) or value not in CHOICES[name]:
        choices = ", ".join(CHOICES[name])
        raise bad_option(f"the style option {name!r} must be one of {choices}, not {value!r}")
    return value


def _field_list(name: str, value: object) -> tuple[str, ...]:
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    items = [value] if isinstance(value, str) else value
    if not isinstance(items, list | tuple) or not all(isinstance(item, str) for item in items):
        raise bad_option(f"the style option {name!r} must be a list of fields, not {value!r}")
    fields = dict.fromkeys(filter(None, _FIELD_SEPARATOR.split(" ".join(items).lower())))
    check = _check_hidden_field if name == "hide" else _check_link_field
    for field in fields:
        check(field)
    return tuple(fields)


def _check_hidden_field(field: str) -> None:
    printed = TEXT_FIELDS | LINK_FIELDS
    if field not in printed | _UNPRINTED_FIELDS:
        problem = f"the style option 'hide' names {field!r}, which no built-in style prints"
        raise bad_option(problem + did_you_mean(field, sorted(printed)))


def _check_link_field(field: str) -> None:
    if not _FIELD_NAME.fullmatch(field):
        reason = "is not a field name of letters, digits, - and _"
    elif field in TEXT_FIELDS or field == "crossref":
        reason = "the style already uses for another purpose"
    elif field in _STANDARD_TYPES:
        reason = "is the name of an entry type; give the field another name"
    else:
        return
    raise bad_option(f"the style option 'links' names {field!r}, which {reason}")
