"""``--based-on``: merging changed and new functions into a style.

A changed function takes the place of the original's. BibTeX needs each name to be declared before
it is used, so a new function goes before its first use, and so does a function of the original that
a change needs earlier. A new function that nothing uses is an entry type, and goes before READ. All
other text of the original is kept as it is.
"""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable, Iterator
from pathlib import PurePath
from textwrap import wrap
from typing import TYPE_CHECKING, NamedTuple

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.document import Document
from sphinx_bst.core.text import Source, printable
from sphinx_bst.style_tools.codes import StyleToolCode
from sphinx_bst.style_tools.style_text import GROUP_COUNTS, CommandText, StyleText, commands_in

if TYPE_CHECKING:
    from sphinx_bst.formatting.bibliography import Bibliography

_MERGED_VERBS = ("function", "macro", "strings", "integers", "entry")
_REST_OF_LINE = re.compile(r"[ \t]*%[^\r\n]*")
_BLANK_LINES = re.compile(r"(?:[ \t\r]*\n)*")
_COMMENT_WIDTH = 76


class _Chunk(NamedTuple):
    """Text for the result, and where it is from."""

    text: str
    file: str
    line: int


class _Part(NamedTuple):
    """A command with its text."""

    command: CommandText
    chunk: _Chunk
    is_change: bool


def derive(original: Source, changes: Source, name: str) -> StyleText:
    """Return the style `name`: `original` with `changes`, under a comment that says so.

    :raises BstError: If `changes` has a command that cannot be merged.
    """
    merger = _Merger(original)
    for part in _parts_of(changes):
        merger.take(part)
    newline = "\r\n" if "\r\n" in original.text else "\n"
    heading = _Chunk(_heading(original.name, merger.replaced, merger.added), changes.name, 1)
    texts: list[str] = []
    locations = [(original.name, 1)]
    is_line_blank = True
    for text, file, line in [heading, *merger.chunks()]:
        first, *others = text.split("\n")
        if is_line_blank and first.strip():
            locations[-1] = file, line
        locations += [(file, line + number) for number in range(1, len(others) + 1)]
        is_line_blank = not others[-1].strip() if others else is_line_blank and not first.strip()
        texts.append(text if file == original.name else text.replace("\n", newline))
    return StyleText(Source(name, "".join(texts)), locations)


def unused_functions(original: Source, changes: Source) -> Iterator[Diagnostic]:
    """Yield a warning for each new function that nothing calls, unless it may be an entry type."""
    old, new = commands_in(original.text), commands_in(changes.text)
    declared = {name for command in old for name in command.declares}
    known = {"default.type", *declared, *(name for command in old + new for name in command.uses)}
    for command in new:
        for name in set(command.declares) - known if command.verb == "function" else ():
            near = difflib.get_close_matches(name, declared, n=1, cutoff=0.85)
            if near or not name.isalpha():
                problem = f"the original has no function '{name}', and nothing calls this one"
                problem += "".join(f"; did you mean '{other}'?" for other in near)
                code = StyleToolCode.UNUSED_FUNCTION
                yield code.diagnostic(problem, changes.name, command.line, None, name)


def changed_entries(before: Bibliography, after: Bibliography) -> tuple[Document, Document, str]:
    """Return the entries that differ, as they were and as they are, and a sentence about them."""
    old, new = ({e.key: e for e in result.resolved.entries} for result in (before, after))
    keys = {key for key in old.keys() | new.keys() if old.get(key) != new.get(key)}
    total = len(old.keys() | new.keys())
    summary = f"{len(keys)} of {total} {'entry' if total == 1 else 'entries'} changed."
    if [key for key in old if key in new] != [key for key in new if key in old]:
        keys, summary = {*old, *new}, "The order of the entries changed."
    elif not keys:
        summary = f"None of the {total} entries changed." if total > 1 else "No entry changed."
        if before.bbl != after.bbl:
            summary += " The TeX that the style writes did: --to bbl shows it."
    old_entries, new_entries = ([e for e in side.values() if e.key in keys] for side in (old, new))
    return Document(tuple(old_entries)), Document(tuple(new_entries)), summary


def without_inherited(
    diagnostics: Iterable[Diagnostic],
    derived: StyleText,
    of_original: Iterable[Diagnostic],
    original: StyleText,
) -> list[Diagnostic]:
    """Turn into notes the errors that the original style makes too, on that line for that entry."""

    def cause(diagnostic: Diagnostic, text: StyleText) -> tuple[object, ...]:
        is_in_style = diagnostic.file == text.source.name
        location = diagnostic.line and text.relocated(diagnostic).location
        return is_in_style, diagnostic.code, location, diagnostic.key

    inherited = {cause(d, original) for d in of_original if d.file == original.source.name}
    return [
        d._replace(severity="note") if cause(d, derived) in inherited else d for d in diagnostics
    ]


class _Merger:
    """The commands of the original, with the changes that it has taken so far."""

    def __init__(self, original: Source) -> None:
        self.replaced: list[str] = []
        self.added: list[str] = []
        self._original = original
        self._commands = commands_in(original.text)
        #: What stands in the place of each command of the original. The new commands follow.
        self._parts = [
            _Part(c, _Chunk(original.text[c.start : c.end], original.name, c.line), False)
            for c in self._commands
        ]
        #: The number of the part that declares each name.
        self._numbers = {
            name: number
            for number, command in reversed(list(enumerate(self._commands)))
            for name in _names(command)
        }
        self._done: set[int] = set()

    def take(self, part: _Part) -> None:
        """Replace a function or a macro, or add what is new."""
        command, names = part.command, _names(part.command)
        earlier = {n: self._parts[self._numbers[n]] for n in names if n in self._numbers}
        for name, other in earlier.items():
            if other.command.verb != command.verb:
                where = f"{other.chunk.file}:{other.command.line}"
                problem = f"'{name}' is already declared by {other.command.verb.upper()} at {where}"
                raise _bad_change(problem, part, name)
            if other.is_change and command.verb in ("function", "macro"):
                raise _bad_change(f"'{name}' is defined twice", part, name)
        new = [name for name in names if name not in earlier]
        self.added += new
        if command.verb == "entry":
            self._extend_entry(part)
        elif command.verb in ("function", "macro") and not new:
            self.replaced += names
            self._parts[self._numbers[names[0]]] = part
        elif new:
            if earlier:  # a declaration that was copied with a function, and extended
                text = f"{command.verb.upper()} {{ {' '.join(new)} }}"
                part = part._replace(chunk=part.chunk._replace(text=text, line=command.line))
            self._numbers |= dict.fromkeys(new, len(self._parts))
            self._parts.append(part)

    def chunks(self) -> Iterator[_Chunk]:
        """Yield the text of the result."""
        text, file = self._original.text, self._original.name
        used = {name for part in self._parts for name in part.command.uses}
        new = range(len(self._commands), len(self._parts))
        unused = [n for n in new if used.isdisjoint(self._parts[n].command.declares)]
        position, line = 0, 1
        for number, command in enumerate(self._commands):
            between = text[position : command.start]
            # What is inserted goes above the comment that belongs to this command.
            gap = _gap_before_comment(between) if number else len(between)
            yield _Chunk(between[:gap], file, line)
            wanted = unused if command.verb == "read" else []
            for part in self._needed([*wanted, *self._needs(number, is_moved=False)], number):
                yield part.chunk
                yield _Chunk("\n\n", "", 0)
            yield _Chunk(between[gap:], file, line + between.count("\n", 0, gap))
            if number not in self._done:
                self._done.add(number)
                yield self._parts[number].chunk
            position = command.end
            line = command.line + text.count("\n", command.start, position)
        yield _Chunk(text[position:], file, line)

    def _needs(self, number: int, *, is_moved: bool) -> list[int]:
        """Return the parts that must come before a part. The original's own order is trusted."""
        part = self._parts[number]
        needs = [self._numbers[name] for name in part.command.uses if name in self._numbers]
        return [n for n in needs if is_moved or part.is_change or n >= len(self._commands)]

    def _needed(self, numbers: list[int], current: int) -> Iterator[_Part]:
        """Yield the parts among `numbers` that are not written yet, each after those it needs."""
        pending = [(number, False) for number in reversed(numbers)]
        while pending:
            number, is_ready = pending.pop()
            if is_ready:
                yield self._parts[number]
            elif number not in self._done and number != current:
                self._done.add(number)
                self._refuse_cycle(self._parts[current], self._parts[number])
                pending.append((number, True))
                pending += [(n, False) for n in reversed(self._needs(number, is_moved=True))]

    def _refuse_cycle(self, part: _Part, needed: _Part) -> None:
        for name in set(part.command.declares) & set(needed.command.uses):
            other = needed.command.declares[0]
            problem = f"'{name}' needs '{other}', which calls '{name}'; a style cannot have a cycle"
            raise _bad_change(problem, part if part.is_change else needed, other)

    def _extend_entry(self, change: _Part) -> None:
        number = next((n for n, c in enumerate(self._commands) if c.verb == "entry"), None)
        if number is None or len(self._commands[number].closers) != GROUP_COUNTS["entry"]:
            raise _bad_change("the original has no valid ENTRY to add to", change, "entry")
        part = self._parts[number]
        text, closers = part.chunk.text, commands_in(part.chunk.text)[0].closers
        for closer, group in reversed(list(zip(closers, change.command.groups, strict=False))):
            if new := [name for name in dict.fromkeys(group) if name not in self._numbers]:
                space = "" if text[closer - 1].isspace() else " "
                text = f"{text[:closer]}{space}{' '.join(new)} {text[closer:]}"
                self._numbers |= dict.fromkeys(new, number)
        self._parts[number] = part._replace(chunk=part.chunk._replace(text=text))


def _parts_of(changes: Source) -> Iterator[_Part]:
    """Yield the commands of the changes, each with the comments above and after it."""
    text, position = changes.text, 0
    for command in commands_in(text):
        blank = _BLANK_LINES.match(text, position)
        start = blank.end() if blank else position
        comment = _REST_OF_LINE.match(text, command.end)
        position = comment.end() if comment else command.end
        line = command.line - text.count("\n", start, command.start)
        chunk = _Chunk(text[start:position] + "\n" * bool(comment), changes.name, line)
        part, verb = _Part(command, chunk, True), command.verb
        if verb not in _MERGED_VERBS:
            allowed = ", ".join(map(str.upper, _MERGED_VERBS))
            typed = text[command.start : command.end].split()[0][:60]
            raise _bad_change(f"a change can have only {allowed}, and not '{typed}'", part, typed)
        # The parser says more exactly where the body of a function lacks a brace.
        is_open = len(command.closers) < len(command.groups) and verb != "function"
        has_name = verb not in ("function", "macro") or len(_names(command)) == 1
        if not command.is_complete or is_open or not has_name:
            count = GROUP_COUNTS[verb]
            form = " {name} {...}" if count == 2 else " {...}" * count
            raise _bad_change(f"this must have the form {verb.upper()}{form}", part, verb)
        yield part


def _names(command: CommandText) -> list[str]:
    """Return what a command declares. Macros have names of their own, apart from the others."""
    if command.verb == "macro":
        return [f"MACRO {name}" for group in command.groups[:1] for name in group]
    return command.declares


def _gap_before_comment(between: str) -> int:
    """Return where the lines of comment start that stand directly above a command."""
    lines = between.split("\n")
    count = len(lines) - 1
    while count > 1 and lines[count - 1].lstrip().startswith("%"):
        count -= 1
    return sum(len(line) + 1 for line in lines[:count]) if count else len(between)


def _heading(original: str, replaced: list[str], added: list[str]) -> str:
    sentences = [f"This style is derived from {PurePath(original).name}."]
    for verb, names in (("replaces", replaced), ("adds", added)):
        sentences += [f"It {verb} {', '.join(names)}."] if names else []
    sentences.append("The rest is the text of the original, and its licence applies.")
    lines = wrap(printable(" ".join(sentences)), _COMMENT_WIDTH, break_on_hyphens=False)
    return "".join(f"% {line}\n" for line in lines) + "\n"


def _bad_change(problem: str, part: _Part, subject: str) -> BstError:
    code = StyleToolCode.BAD_CHANGE
    return BstError(code.diagnostic(problem, part.chunk.file, part.command.line, None, subject))
