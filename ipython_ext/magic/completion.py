"""Tab completion on the magic's line and in its cell."""

from __future__ import annotations

import re
from argparse import Action
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from textwrap import shorten
from typing import NamedTuple

from IPython.core.completer import (
    CompletionContext,
    SimpleCompletion,
    SimpleMatcherResult,
    context_matcher,
)

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.reading import Input
from sphinx_bst.core.text import Source
from sphinx_bst.database.index import index_of
from sphinx_bst.database.search import find_entries, keys_starting
from sphinx_bst.engine.language.builtins import BUILTINS
from sphinx_bst.formatting.options import DEFAULT_STYLE, Options
from sphinx_bst.notebook.settings import expand_home, is_style_path
from sphinx_bst.style_tools.style_text import commands_in
from sphinx_bst.styles import available_styles
from sphinx_bst.styles.lookup import read_style
from sphinx_bst.styles.options import CHOICES, FIELD_LISTS, LINK_FIELDS, OPTION_NAMES, TEXT_FIELDS

from .arguments import make_parser, split_line, takes_path
from .contents import Content, detect_content, items_in, only
from .session import Session

_MOST_KEYS = 200
_LONGEST_DESCRIPTION = 60
_COMMANDS = "ENTRY EXECUTE FUNCTION INTEGERS ITERATE MACRO READ REVERSE SORT STRINGS"
_PREDEFINED = ("crossref", "entry.max$", "global.max$", "sort.key$")
_SUFFIXES = {"bib": (".bib", ".tex", ".aux"), "preamble": (".tex", ".sty"), "template": (".tex",)}

#: Besides spaces, a line may break after these, and after any character of East Asian scripts.
_BREAK_AFTER = re.compile("[-–—?\u2e80-\U0010ffff]")
_CELL_MAGIC = re.compile(r"\s*%%bst(?![\w?])(?P<line>.*)")
_LINE_MAGIC = re.compile(r"\s*%%?bst\s(?P<line>.*)")
#: The word that ends at the cursor. It may have an open quotation mark, or follow "--flag=".
_LAST_WORD = re.compile(
    r"""(?P<before>(?:[^"']|"[^"]*"|'[^']*')*?)(?:["'](?P<quoted>[^"']*)|(?P<word>[^\s"']*))"""
)
_KEY = r"(?P<key>[^\s,;{}\[\]`\"'<>@]*)\Z"
_KEY_IN_MARKDOWN = re.compile(
    rf"""(?:
          \\\w*(?:[Cc]ite\w*|bibentry)\*?(?:<[^<>]*>)?(?:\[[^\]]*\]){{0,2}}\{{(?:[^{{}}]*,)?\s*
        | \{{(?:foot)?cite(?::\w+)?\}}`(?:[^`]*[,}}<])?\s*
        | data-(?:foot)?cite[\w-]*=["'](?:[^"']*,)?\s*
        | (?<![\w/])@\{{?
    ){_KEY}""",
    re.VERBOSE,
)
_NAME_IN_STYLE = re.compile(r"[^\s{}'\"#%]*\Z")
_BASED_ON = re.compile(r"""--based-on[ =]+(?:"([^"]*)"|'([^']*)'|(\S+))""")


class Suggestion(NamedTuple):
    """A completion, and the description that is shown next to it."""

    text: str
    description: str


class BstCompleter:
    """Completes keys, styles, options, files and the functions of a style."""

    def __init__(self, session: Callable[[], Session]) -> None:
        self._session = session
        self._flags = make_parser().flags

    @context_matcher(priority=100, identifier="sphinx_bst")  # type: ignore[untyped-decorator, unused-ignore]
    def matcher(self, context: CompletionContext) -> SimpleMatcherResult:
        """Return the completions for IPython. If there are any, they replace those for Python."""
        typed, suggestions = "", []
        # A missing file or an unfinished line is normal while the user is typing.
        with suppress(BstError, OSError, ValueError):
            typed, candidates = self._complete(context)
            suggestions = list(candidates)
        return {
            "completions": [
                SimpleCompletion(text, type=_unbreakable(kind)) for text, kind in suggestions
            ],
            "matched_fragment": typed,
            "suppress": True,
            "ordered": True,
        }

    def _complete(self, context: CompletionContext) -> tuple[str, Iterable[Suggestion]]:
        """Return the text before the cursor that is to be replaced, and what may replace it."""
        cell = _CELL_MAGIC.match(context.full_text)
        body = context.full_text[cell.end() :] if cell else ""
        if cell and context.cursor_line > cell[0].count("\n"):
            return self._in_body(context.text_until_cursor, cell["line"], body)
        if magic := _LINE_MAGIC.match(context.text_until_cursor):
            return self._on_line(magic["line"], context.line_with_cursor, body)
        return "", ()

    def _on_line(
        self, before_cursor: str, line: str, body: str
    ) -> tuple[str, Iterable[Suggestion]]:
        last = _LAST_WORD.fullmatch(before_cursor)
        if last is None:
            return "", ()
        is_quoted = last["quoted"] is not None
        word = last["quoted"] if is_quoted else last["word"]
        previous = next(reversed(split_line(last["before"])), "")
        if word.startswith("--") and "=" in word:
            previous, word = word.split("=", 1)
        elif word.startswith("-"):
            flags = self._flags.items()
            return word, _starting(word, (Suggestion(name, _help(flag)) for name, flag in flags))
        flag = self._flags.get(
            "--cite" if re.search(r"--cite[ =](\S+, +)+$", last["before"]) else previous
        )
        item = word.rpartition(",")[2]
        if flag is None and re.search(r"--show( +[^-\s]\S*)+ +$", last["before"]):
            flag = self._flags["--show"]
        if flag is None or flag.nargs == 0 or flag.dest == "based_on":
            return item, self._styles(item, line, is_quoted)
        if flag.dest == "cite":
            return item, self._keys(item, line, body)
        return word, self._values(flag, word, line, body, is_quoted)

    def _values(
        self, flag: Action, word: str, line: str, body: str, is_quoted: bool
    ) -> Iterator[Suggestion]:
        if takes_path(flag):
            named = self._session().named_databases if flag.dest == "bib" else ()
            yield from _starting(word, (Suggestion(name, "cell") for name in named))
            yield from _files(word, _SUFFIXES.get(flag.dest, (".bib", ".bst")), is_quoted)
        if flag.dest in ("show", "trace", "trace_function"):
            yield from _starting(word, self._names(line, body))
        if flag.dest in ("explain", "trace"):
            yield from self._keys(word, line, body)
        yield from _starting(word, (Suggestion(value, "value") for value in _choices(flag, word)))

    def _in_body(
        self, before_cursor: str, line: str, body: str
    ) -> tuple[str, Iterable[Suggestion]]:
        key = _KEY_IN_MARKDOWN.search(before_cursor[-500:])
        is_code = re.search(r"--eval\b|--based-on\b|--as[ =]+bst\b", line)
        if is_code or detect_content(body) is Content.STYLE:
            name = _NAME_IN_STYLE.findall(before_cursor[-500:])[0]
            return name, _starting(name, [*self._names(line, body), *_language()]) if name else ()
        return (key["key"], self._keys(key["key"], line, body)) if key else ("", ())

    def _keys(self, start: str, line: str, body: str) -> Iterator[Suggestion]:
        session, options = self._session(), Options()
        names = _databases_on(line) or session.default_databases
        options, files = session.read(names, options)
        own = Source("<cell>", body)
        # The files have an index of their own, which lasts while the cell is being typed.
        groups = [[Input(only(own, items_in(own)))], files, session.pasted.databases()]
        indexes = [index_of(databases, options.limits) for databases in groups if databases]
        matches = [entry for index in indexes for entry in keys_starting(index, start, _MOST_KEYS)]
        for index in () if matches else indexes:
            matches += find_entries(index, [start], _MOST_KEYS)
        first_of_each = {entry.key.lower(): entry for entry in reversed(matches)}
        for key, authors, year, title in [*reversed(first_of_each.values())][:_MOST_KEYS]:
            description = ", ".join(filter(None, [f"{authors} {year}".strip(), title]))
            yield Suggestion(
                key, shorten(description, _LONGEST_DESCRIPTION, placeholder="…") or "key"
            )

    def _names(self, line: str, body: str) -> Iterator[Suggestion]:
        """Yield the names that the cell declares, and those of the style that it refers to."""
        session, is_style = self._session(), detect_content(body) is Content.STYLE
        texts = [body] if is_style or re.search(r"--eval\b|--based-on\b", line) else []
        name: str | None = None
        if based_on := _BASED_ON.search(line):
            name = "".join(based_on.groups(""))
        elif not texts:
            typed = re.match(r"\s*(?:%%?bst\s+)?([^-\s,%][^\s,]*)", line)
            name = typed[1] if typed else next(iter(session.default_styles), DEFAULT_STYLE)
        if name:
            directories = session.style_directories(_databases_on(line))
            with suppress(BstError):
                style = session.named_styles.get(name)
                style = style or read_style(expand_home(name), directories, Options())
                texts.append(style.source.text)
        commands = [command for text in texts for command in commands_in(text)]
        verbs = {name: command.verb for command in commands for name in command.declares}
        for name, verb in verbs.items():
            yield Suggestion(name, "function" if verb == "function" else "field or variable")

    def _styles(self, start: str, line: str, is_quoted: bool) -> Iterator[Suggestion]:
        if is_style_path(start) or start.startswith((".", "~")):
            yield from _files(start, (".bst",), is_quoted)
            return
        session = self._session()
        yield from _starting(start, (Suggestion(name, "cell") for name in session.named_styles))
        styles = available_styles(session.style_directories(_databases_on(line)))
        yield from _starting(start, (Suggestion(s.name, f"style, {s.origin}") for s in styles))


def _unbreakable(description: str) -> str:
    """Return `description` without places to break it. JupyterLab would wrap it over other rows."""
    description = description.replace(" ", "\N{NO-BREAK SPACE}")
    return _BREAK_AFTER.sub("\\g<0>\N{WORD JOINER}", description)


def _starting(start: str, suggestions: Iterable[Suggestion]) -> Iterator[Suggestion]:
    return (item for item in suggestions if item.text.lower().startswith(start.lower()))


def _choices(flag: Action, word: str) -> Iterable[str]:
    """Return the values of `flag`. Those of ``--option`` depend on the `word` so far."""
    if flag.dest == "limit":
        return [f"{name}=" for name in Limits._fields]
    if flag.dest != "option":
        return flag.choices or ()
    name, equals, value = word.partition("=")
    if not equals:
        return [f"{name}=" for name in OPTION_NAMES]
    if name not in FIELD_LISTS:
        return [f"{name}={choice}" for choice in CHOICES.get(name, ())]
    earlier = word.removesuffix(value.rpartition(",")[2])
    return [earlier + field for field in sorted(LINK_FIELDS | TEXT_FIELDS)]


def _help(flag: Action) -> str:
    return shorten(
        (flag.help or "option").partition(" (")[0], _LONGEST_DESCRIPTION, placeholder="…"
    )


def _databases_on(line: str) -> list[str]:
    paths = re.findall(r"""--bib[ =]+(?:"([^"]*)"|'([^']*)'|(\S+))""", line)
    return [expand_home("".join(groups)) for groups in paths]


def _files(start: str, suffixes: tuple[str, ...], is_quoted: bool) -> Iterator[Suggestion]:
    """Yield the directories, and the files with one of `suffixes`, that begin with `start`."""
    name = re.split(r"[/\\]", start)[-1]
    directory = start.removesuffix(name)
    for path in sorted(Path(expand_home(directory)).iterdir()):
        is_directory = path.is_dir()
        is_visible = name.startswith(".") or not path.name.startswith(".")
        if path.name.startswith(name) and is_visible and (is_directory or path.suffix in suffixes):
            text = directory + path.name + "/" * is_directory
            if " " in text and not is_quoted:
                text = f'"{text}' + '"' * (not is_directory)
            yield Suggestion(text, "path")


def _language() -> Iterator[Suggestion]:
    yield from (Suggestion(name, "built-in") for name in (*BUILTINS, *_PREDEFINED))
    yield from (Suggestion(name, "keyword") for name in _COMMANDS.split())
