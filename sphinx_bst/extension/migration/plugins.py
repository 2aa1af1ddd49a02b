"""Chooses a substitute for a Python plug-in of pybtex or sphinxcontrib-bibtex.

Plug-ins are never run. But if ``conf.py`` has imported their library to register one, its base
classes show which kind of citation it makes.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.styles.suggestions import did_you_mean

#: The usual purposes of plug-ins, each with what replaces it. The manual shows both tables.
FORMATTING_PURPOSES = {
    "initials": 'bst_style_options = {"names": "initials"}',
    "surname first": 'bst_style_options = {"names": "surname-first"}',
    "sorting by date": 'bst_style_options = {"sort": "newest"}',
    "the key as label": 'bst_style_options = {"label": "key"}',
    "author-year labels": 'bst_style_options = {"label": "author-year"}',
    "capitals in titles": 'bst_style_options = {"title-case": "keep"}',
    "fewer fields": 'bst_style_options = {"hide": ["month"]}',
    "more links": 'bst_style_options = {"links": ["pdf"]}',
    "shorter author lists": "bst_max_authors = 3",
    "your own name in bold": ":highlight: Your Name",
    "APA": 'bst_style = "apa-web"',
}
REFERENCING_PURPOSES = {
    "author and year in round brackets": 'bst_citation_style = "authoryear"',
    "labels in square brackets": 'bst_citation_style = "numeric"',
    "superscripts": 'bst_citation_style = "super"',
    "other brackets or words": 'bst_citation_format = {"open": "[", "close": "]", "and": "&"}',
}

_KINDS_BY_CLASS = {
    "AuthorYearReferenceStyle": "authoryear",
    "LabelReferenceStyle": "numeric",
    "SuperReferenceStyle": "super",
}
_KINDS_BY_WORD = {"year": "authoryear", "super": "super", "label": "numeric", "num": "numeric"}


def substitute_citation_style(name: str) -> str:
    """Return the ``bst_citation_style`` that is nearest to the referencing plug-in `name`."""
    plugin = _find("sphinxcontrib.bibtex.plugin", "sphinxcontrib.bibtex.style.referencing", name)
    bases = (base.__name__ for base in (plugin.__mro__ if plugin else ()))
    kinds = [
        *filter(None, map(_KINDS_BY_CLASS.get, bases)),
        *(kind for word, kind in _KINDS_BY_WORD.items() if word in name.lower()),
    ]
    # Nearly all such plug-ins exist to put authors and years in round brackets.
    return kinds[0] if kinds else "authoryear"


def substitute_style(name: str) -> str:
    """Return the built-in style whose labels and order are nearest to the plug-in `name`."""
    plugin = _find("pybtex.plugin", "pybtex.style.formatting", name)
    if plugin is None:
        return "alpha-web"
    is_sorted = getattr(plugin, "default_sorting_style", None) not in (None, "none")
    own_classes = [
        base for base in plugin.__mro__[:-1] if not base.__module__.startswith("pybtex.")
    ]
    may_set_labels = any({"__init__", "format_labels"} & vars(base).keys() for base in own_classes)
    if may_set_labels or getattr(plugin, "default_label_style", None) not in (None, "number"):
        return "alpha-web" if is_sorted or may_set_labels else "unsrtalpha-web"
    return "plain-web" if is_sorted else "unsrt-web"


def formatting_warning(name: str, known_styles: Sequence[str]) -> Diagnostic:
    """Return the warning for a style of a migrated project that is not a ``.bst`` file."""
    return SphinxCode.PLUGIN_STYLE.diagnostic(
        f"there is no style {name}.bst, and a pybtex plug-in is not run. Delete the plug-in's "
        f"code, and use a setting: {_listed(FORMATTING_PURPOSES)}. For a journal's style, put a "
        f".bst file beside conf.py, or download it with `sphinx-bst get {name}`"
        f"{did_you_mean(name, known_styles)}"
    )


def referencing_warning(name: str, substitute: str) -> Diagnostic:
    """Return the warning for a referencing plug-in."""
    return SphinxCode.PLUGIN_STYLE.diagnostic(
        f"{name!r} is a Python plug-in, which is not run, so {substitute} is used in its place. "
        f"Delete the plug-in's code, and use a setting: {_listed(REFERENCING_PURPOSES)}"
    )


def _listed(purposes: dict[str, str]) -> str:
    return "; ".join(f"for {purpose}, {setting}" for purpose, setting in purposes.items())


def _find(module_name: str, group: str, name: str) -> type | None:
    """Return the class of a plug-in, if the project has imported the library that knows it."""
    try:
        plugin = sys.modules[module_name].find_plugin(group, name)
    except Exception:  # the library is not imported, lacks this plug-in, or fails to load it
        return None
    return plugin if isinstance(plugin, type) else None
