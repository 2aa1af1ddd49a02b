"""The built-in styles, which are all assembled from the files in ``source/``.

The files are joined in the order of their names. They are ordinary BibTeX code with two additions:

- ``%if``, ``%else`` and ``%end`` select lines. A condition tests a switch of the style's `Preset`,
  an option such as ``label=alpha``, or one of ``translated``, ``hide`` and ``links``.
- A placeholder such as ``<and>`` or ``<edition>`` stands for a word in the chosen language, or for
  code that lists the fields of an option.

These are applied to the text before the style runs, because options also decide which fields and
entry types it declares.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from sphinx_bst.styles.languages import ENGLISH, month_names, translation
from sphinx_bst.styles.options import LINK_FIELDS, NO_STYLE_OPTIONS, StyleOptions

#: A string, a comment or a macro's name, which all stay as they are; or else one identifier.
_TOKEN = re.compile(r"""(?:"[^"\n]*"|%.*|MACRO \{[^}]*\})|(?P<identifier>[^\s{}"%']+)""")
_PLACEHOLDER = re.compile(r"<([A-Za-z][a-z.]*)>")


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


_MONTH_MACROS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE_PART = re.compile(r"\{(year|month|day)\}")


def assemble(name: str, options: StyleOptions = NO_STYLE_OPTIONS) -> str:
    """Return the complete text of a built-in style. Only the `WEB_STYLES` use `options`."""
    preset = STYLES[name]
    if name not in WEB_STYLES:
        options = NO_STYLE_OPTIONS
    hide = options.hide or ()
    links = [field for field in options.links or () if field not in LINK_FIELDS]
    switches = _switches(preset, options, links)
    parts = ("".join(_select_lines(lines, switches)).strip("\n") for lines in _source_files())
    text = "\n\n".join(filter(None, parts)) + "\n"
    words = _words_in(options.effective_language, short_months="short" in switches)
    text = _without_fields(_fill_placeholders(text, words.get), hide)
    # The user's field may have the same name as a function of the style, such as `archive`.
    text = _rename_identifiers(text, {field: f"{field}.function" for field in links})
    text = _fill_placeholders(text, _field_lists(hide, links).get)
    return f"{_header(name, options)}\n{text}"


def _select_lines(lines: Iterable[str], switches: Collection[str]) -> Iterator[str]:
    """Yield the lines that ``%if``, ``%else`` and ``%end`` select.

    A condition joins switches with ``not``, ``and`` and ``or``, which bind as in Python.
    """
    conditions: list[bool] = []
    for line in lines:
        match line.split():
            case ["%if", *words]:
                conditions.append(_holds(" ".join(words), switches))
            case ["%else"]:
                conditions[-1] = not conditions[-1]
            case ["%end"]:
                conditions.pop()
            case _ if all(conditions):
                yield line


def _fill_placeholders(text: str, code_for: Callable[[str], str | None]) -> str:
    """Replace each ``<name>`` by its code. A placeholder whose code is None stays."""

    def fill(placeholder: re.Match[str]) -> str:
        code = code_for(placeholder[1])
        return placeholder[0] if code is None else code

    return _PLACEHOLDER.sub(fill, text)


def _rename_identifiers(text: str, new_names: Mapping[str, str]) -> str:
    """Rename fields, functions and variables, but no text in strings and comments."""
    if not new_names:
        return text
    return _TOKEN.sub(lambda token: new_names.get(token["identifier"], token[0]), text)


def _holds(condition: str, switches: Collection[str]) -> bool:
    if " or " in condition:
        return any(_holds(part, switches) for part in condition.split(" or "))
    if " and " in condition:
        return all(_holds(part, switches) for part in condition.split(" and "))
    if condition.startswith("not "):
        return condition.removeprefix("not ") not in switches
    return condition in switches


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
    return ordering + marker + _rename_identifiers(printing, new_names)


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


def _words_in(language: str, *, short_months: bool) -> dict[str, str]:
    """Return the code for each word and month. ``<Word>`` is ``<word>`` with a capital letter."""
    months = zip(_MONTH_MACROS, month_names(language, short=short_months), strict=True)
    words = {**translation(language).words, **dict(months)}
    # BibTeX itself can change the case of ASCII letters only.
    capitalised = {name.capitalize(): text[:1].upper() + text[1:] for name, text in words.items()}
    return {name: _word_code(text) for name, text in {**words, **capitalised}.items()}


def _field_lists(hide: Sequence[str], links: Sequence[str]) -> Mapping[str, str]:
    """Return the code that depends on the options ``hide`` and ``links``."""
    return {
        "hidden.names": f'"{" ".join(hide)}"',
        "hidden.tests": "\n  ".join(f'field.name "{field}" starts.with? +' for field in hide),
        "hidden.fields": "\n".join(f'FUNCTION {{hidden.{field}}} {{ "" }}' for field in hide),
        "link.fields": " ".join(links),
        "link.tests": " ".join(f"{field} given? +" for field in links),
        "named.links": "\n  ".join(f'{field} "{field}" named.link *' for field in links),
    }


def _word_code(text: str) -> str:
    """Return code that pushes `text`. If that contains ``{}``, the code takes a value first."""
    if _DATE_PART.search(text):
        parts = _DATE_PART.split(text)  # The names of the parts are at the odd positions.
        first, *rest = (
            f"{part}.text" if position % 2 else f'"{part}"'
            for position, part in enumerate(parts)
            if part
        )
        return " ".join([first, *(f"{operand} *" for operand in rest)])
    before, gap, after = text.partition("{}")
    if not gap:
        return f'"{text}"'
    if before.endswith("~") and not after:
        return f'"{before[:-1]}" swap$ numbered'
    if before and after:
        return f'"{before}" "{after}" wrap'
    return f'"{before}" prefixed' if before else f'"{after}" suffixed'
