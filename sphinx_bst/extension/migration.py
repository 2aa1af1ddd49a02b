"""Compatibility with projects that were written for sphinxcontrib-bibtex."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from sphinx.application import Sphinx

from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.extension.codes import SphinxCode

OLD_EXTENSION = "sphinxcontrib.bibtex"
OLD_DEFAULT_STYLE = "alpha-web"

#: pybtex's styles print links, which the classic styles of the same names drop.
STYLES = {name: f"{name}-web" for name in ("alpha", "plain", "unsrt", "unsrtalpha")}
PLUGIN_ADVICE = (
    "If it is a pybtex plug-in, put a .bst file beside conf.py and name that, "
    f"or use one of {', '.join(STYLES.values())}, authoryear-web"
)

_REFERENCE_STYLES = {"label": "numeric", "author_year": "authoryear", "super": "super"}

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


def refuse_old_extension(app: Sphinx) -> None:
    if OLD_EXTENSION in app.config.extensions or OLD_EXTENSION in app.extensions:
        # Sphinx would bury an ExtensionError in a crash report.
        raise SystemExit(
            f"ERROR: sphinx_bst and {OLD_EXTENSION} cannot both be loaded: each defines :cite: and "
            f"the bibliography directive. Remove '{OLD_EXTENSION}' from extensions in conf.py; "
            "sphinx_bst reads its bibtex_* settings. In a Jupyter Book, move those settings "
            "under 'sphinx: config:' in _config.yml."
        )


def translated(old_name: str, value: object) -> tuple[object, list[Diagnostic]]:
    """Return the value of an old setting as its successor would have it, and any warning."""
    if not isinstance(value, str):
        return value, []
    match old_name:
        case "bibtex_default_style" | "bibtex_tooltips_style":
            return STYLES.get(value, value), []
        case "bibtex_reference_style" if value in _REFERENCE_STYLES:
            return _REFERENCE_STYLES[value], []
        case "bibtex_foot_reference_style" if value == "foot":
            return value, []
        case "bibtex_reference_style" | "bibtex_foot_reference_style":
            problem = (
                f"{value!r} is a Python plug-in, which is not run. Set bst_citation_style to "
                "numeric, authoryear or super, and the brackets and words in bst_citation_format"
            )
            return "authoryear", [SphinxCode.PLUGIN_STYLE.diagnostic(problem)]
    return value, []


def is_suppressed(code: str, suppress_warnings: Collection[str]) -> bool:
    """Whether `suppress_warnings` has an old name for `code`."""
    old_names = [f"bibtex.{old}" for old, codes in WARNINGS.items() if code in codes]
    return any(name in suppress_warnings for name in ("bibtex", "bibtex.*", *old_names))
