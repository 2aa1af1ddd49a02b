"""The built-in styles, which are all assembled from the files in ``source/``.

The files are joined in the order of their names. They are ordinary BibTeX code with two additions:

- ``%if``, ``%else`` and ``%end`` select lines. A condition tests a switch of the style's `Preset`,
  an option such as ``label=alpha``, or one of ``translated``, ``hide`` and ``links``.
- A placeholder such as ``<and>`` or ``<edition>`` stands for a word in the chosen language, or for
  code that lists the fields of an option. See `placeholders`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from sphinx_bst.styles import placeholders
from sphinx_bst.styles.languages import ENGLISH
from sphinx_bst.styles.options import LINK_FIELDS, NO_STYLE_OPTIONS, StyleOptions
from sphinx_bst.styles.preprocessor import fill_placeholders, rename_identifiers, select_lines

_SOURCE = Path(__file__).with_name("source")
#: The code before this placeholder sorts and labels the entries. The code after it prints them.
_START_OF_PRINTING = "<hidden.fields>"
_DEFAULTS = StyleOptions(names="full", label="number", sort="author", title_case="sentence")


class Preset(NamedTuple):
    """The definition of one built-in style."""

    summary: str
    #: ``web``: links, modern entry types, few warnings, and the user may set options.
    #: ``apa``: APA's layout in place of the classic one. ``short``: short months and journals.
    switches: tuple[str, ...]
    #: The options in which the style differs from ``plain``.
    options: StyleOptions = NO_STYLE_OPTIONS


_CITED = StyleOptions(sort="cited")
_ALPHA = StyleOptions(label="alpha")
_INITIALS = StyleOptions(names="initials")
_AUTHOR_YEAR = StyleOptions(label="author-year")

STYLES: Mapping[str, Preset] = {
    "plain-web": Preset("Numbered, sorted by author, with links.", ("web",)),
    "unsrt-web": Preset("Numbered in order of citation, with links.", ("web",), _CITED),
    "abbrv-web": Preset(
        "Numbered, sorted by author, with initials and links.", ("web", "short"), _INITIALS
    ),
    "alpha-web": Preset("Sorted by labels such as Hal87, with links.", ("web",), _ALPHA),
    "unsrtalpha-web": Preset(
        "Labels such as Hal87 in order of citation, with links.", ("web",), _ALPHA.over(_CITED)
    ),
    "authoryear-web": Preset("Cited by author and year, with links.", ("web",), _AUTHOR_YEAR),
    "apa-web": Preset(
        "The 7th edition of APA's style.",
        ("web", "apa"),
        _AUTHOR_YEAR._replace(names="surname-first"),
    ),
    "plain": Preset("Numbered, sorted by author.", ()),
    "unsrt": Preset("Numbered in order of citation.", (), _CITED),
    "alpha": Preset("Sorted by labels such as Hal87.", (), _ALPHA),
    "abbrv": Preset("Numbered, sorted by author, with initials.", ("short",), _INITIALS),
}
#: The styles that take options. The others must print exactly what BibTeX's standard styles print.
WEB_STYLES = tuple(name for name, preset in STYLES.items() if "web" in preset.switches)


def assemble(name: str, options: StyleOptions = NO_STYLE_OPTIONS) -> str:
    """Return the complete text of a built-in style. Only the `WEB_STYLES` use `options`."""
    preset = STYLES[name]
    if name not in WEB_STYLES:
        options = NO_STYLE_OPTIONS
    hide = options.hide or ()
    links = [field for field in options.links or () if field not in LINK_FIELDS]
    switches = _switches(preset, options, links)
    parts = ("".join(select_lines(lines, switches)).strip("\n") for lines in _source_files())
    text = "\n\n".join(filter(None, parts)) + "\n"
    words = placeholders.words_in(options.effective_language, short_months="short" in switches)
    text = _without_fields(fill_placeholders(text, words.get), hide)
    # The user's field may have the same name as a function of the style, such as `archive`.
    text = rename_identifiers(text, {field: f"{field}.function" for field in links})
    text = fill_placeholders(text, placeholders.field_lists(hide, links).get)
    return f"{_header(name, options)}\n{text}"


def _switches(preset: Preset, options: StyleOptions, links: Sequence[str]) -> set[str]:
    chosen = options.over(preset.options)
    if chosen.label == "alpha" and chosen.sort is None:
        chosen = chosen._replace(sort="label")
    flags = {
        "translated": options.effective_language != ENGLISH,
        "hide": options.hide,
        "links": links,
    }
    raised = (flag for flag, value in flags.items() if value)
    return {*preset.switches, *chosen.over(_DEFAULTS).assignments, *raised}


def _without_fields(text: str, fields: Sequence[str]) -> str:
    """Make the code that prints entries see `fields` as empty."""
    ordering, marker, printing = text.partition(_START_OF_PRINTING)
    new_names = {field: f"hidden.{field}" for field in fields}
    return ordering + marker + rename_identifiers(printing, new_names)


def _header(name: str, options: StyleOptions) -> str:
    if options.effective_language != ENGLISH:
        options = options._replace(language=options.effective_language)
    header = f"% {name}, a built-in style of sphinx-bst. {STYLES[name].summary}\n"
    if options.assignments:
        header += f"% Changed by the options: {' '.join(options.assignments)}\n"
    return header


@cache
def _source_files() -> list[list[str]]:
    paths = sorted(_SOURCE.glob("*.bst"))
    return [path.read_text(encoding="utf-8").splitlines(keepends=True) for path in paths]
