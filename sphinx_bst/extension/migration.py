"""Keeps a project that was written for sphinxcontrib-bibtex free of new warnings.

`config` has the defaults of such a project, and `hosts.sphinxcontrib_bibtex` its plug-ins.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from sphinx_bst.core.diagnostics import Diagnostic

if TYPE_CHECKING:
    from sphinx_bst.formatting.formatter import Formatter

#: The codes that each old name in ``suppress_warnings`` stands for.
WARNINGS: Mapping[str, Collection[str]] = {
    "bibfile_data_error": (
        *("missing_comma", "missing_equals", "unbalanced_brace", "unquoted_value", "missing_key"),
        *("odd_key", "copied_entry", "key_clash", "unreadable_text"),
        *("bib_syntax", "repeated_entry", "repeated_field", "undefined_string", "undecodable"),
    ),
    "bibfile_error": ("file_unreadable",),
    "duplicate_citation": ("duplicate_citation",),
    "duplicate_id": ("duplicate_id",),
    "duplicate_label": ("duplicate_label",),
    "duplicate_local_citation": ("duplicate_citation",),
    "filter_overrides": ("filter_overrides",),
    "filter_syntax_error": ("filter_syntax_error",),
    "key_not_found": ("key_not_found", "nested_key_not_found"),
    "list_type_error": ("list_type_error",),
    "missing_field": ("style_warning",),
}

#: What sphinxcontrib-bibtex does not look for, apart from the problems that are repaired.
NEW_WARNINGS = (
    *("unknown_macro", "bad_tex", "unbalanced_braces", "string_cut", "blank_entry"),
    *("nested_key_not_found", "doubtful_encoding"),
    *("bad_crossref", "missing_entry", "nested_crossref", "unknown_entry_type", "unknown_setting"),
    *("empty_bibliography", "mistyped_key"),
)

#: The fields without which pybtex warns, by entry type. Of ``a|b``, one is enough.
REQUIRED_FIELDS = {
    "article": "author title journal year",
    "book": "author|editor title publisher year",
    "booklet": "author title year",
    "inbook": "author|editor title publisher year",
    "incollection": "author title booktitle year",
    "inproceedings": "author title booktitle year",
    "manual": "title",
    "mastersthesis": "author title school year",
    "phdthesis": "author title school year",
    "proceedings": "title year",
    "techreport": "author title institution year",
    "unpublished": "author title note",
}


def is_suppressed(code: str, suppress_warnings: Collection[str]) -> bool:
    """Return whether `suppress_warnings` has an old name for `code`."""
    old_names = [f"bibtex.{old}" for old, codes in WARNINGS.items() if code in codes]
    return any(name in suppress_warnings for name in ("bibtex", "bibtex.*", *old_names))


def without_new_warnings(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Turn each problem that sphinxcontrib-bibtex did not warn about into information."""
    return [as_information(problem) if _is_new(problem) else problem for problem in diagnostics]


def _is_new(diagnostic: Diagnostic) -> bool:
    if diagnostic.severity in ("information", "note"):
        return False
    from sphinx_bst.database.pybtex_tolerance import is_silent_in_pybtex  # slow to import

    return diagnostic.code in NEW_WARNINGS or is_silent_in_pybtex(diagnostic)


def as_information(diagnostic: Diagnostic) -> Diagnostic:
    """Return `diagnostic` at the level that is always shown, but fails no build."""
    return diagnostic._replace(severity="information")


def complete_for_pybtex(formatter: Formatter, keys: Sequence[str]) -> list[str]:
    """Return those of `keys` whose entries have all the fields that pybtex requires."""
    return [
        record.key
        for record in formatter.catalog.as_written(keys).records
        if all(
            any(name in record.fields for name in names.split("|"))
            for names in REQUIRED_FIELDS.get(record.type, "").split()
        )
    ]
