"""Rewrite one entry that has syntax errors, as its author probably meant it."""

from __future__ import annotations

import re
from typing import NamedTuple

from sphinx_bst.repair.braces import balanced, depth_change, partners
from sphinx_bst.repair.codes import SyntaxCode
from sphinx_bst.repair.messages import shortened
from sphinx_bst.repair.patterns import lazy_pattern
from sphinx_bst.repair.syntax import NAME

_HEAD = lazy_pattern(r"@[ \t]*(?P<type>[^\s,{(]*(?: [A-Za-z]+(?=\s*[{(]))?)\s*(?P<opener>[{(]?)")
_GAP = lazy_pattern(r"(?:[\s\u200b]+|(?:%|//)[^\n]*)*")
_SEPARATORS = lazy_pattern(r"(?:[\s\u200b,;]+|(?:%|//|#)[^\n]*)*")
_LABEL = r"[A-Za-z][\w:.+-]*"
#: Scopus and Web of Science put spaces in the names of fields.
_WORDS = r"(?:[ \xa0][\w-]+){0,4}"
_FIELD = lazy_pattern(
    rf'(?P<name>{NAME}{_WORDS})\s*=|(?P<bare>[A-Za-z]+)\b:?[ \t]*(?=[{{"]|[0-9]+\s*[,}}])'
)
_COMMON_FIELD = "(?i:author|editor|title|journal|booktitle|publisher|volume|number|pages|year|doi)"
#: The start of a field, recognised without counting braces.
_NEXT_FIELD = lazy_pattern(
    rf'\n[ \t]*{_LABEL}[ \t]*=|,[ \t]*{_LABEL}[ \t]*=\s*(?:[{{"]|\w+\s*[,}})#])'
    rf"|, ?{_COMMON_FIELD} ?="
)
_NO_KEY = lazy_pattern(r"[\w-]+\s*=")
_KEY_END = lazy_pattern(
    rf'\n|[,\s]%|,[ \t]*{_LABEL}{_WORDS}\s*[={{"]|\s{_LABEL}\s*=|[}})](?=\s|$)|$'
)
_WORD = lazy_pattern(rf"[0-9]+|{NAME}")
_QUOTE_OR_BRACE = lazy_pattern(r'["{}]')
#: Each problem may cost a search of the whole entry. Text with more problems is not an entry.
_MAX_PROBLEMS = 200

COMMENT_MESSAGE = (
    "BibTeX allows no comment inside an entry, so this one is left out; move it outside the entry"
)
NO_COMMA_AFTER_KEY = "a comma is missing after the key"
SURPLUS_BRACE = "a closing brace has no partner"


class SyntaxProblem(NamedTuple):
    """A syntax error that was repaired."""

    code: SyntaxCode
    message: str
    #: Counted from the entry's first line, which is 0.
    line: int = 0
    #: The name of the field, if the problem is confined to its value.
    field: str = ""


class RewrittenEntry(NamedTuple):
    """An entry that BibTeX can read, with each field on its original line."""

    type: str
    #: For @string, the name that it defines.
    key: str
    text: str
    #: The number of characters of the original text that it replaces.
    length: int
    has_fields: bool
    problems: list[SyntaxProblem]


def rewrite(text: str, generated_key: str) -> RewrittenEntry:
    """Repair the entry at the start of `text`, which must end where the next entry starts."""
    return _Rewriter(text).rewrite(generated_key)


class _Rewriter:
    def __init__(self, text: str) -> None:
        self.text = text
        self.partners = partners(text)
        self.excess_closers = -depth_change(text)
        self.closers = "}"
        self.position = 0
        self.line = 0
        self.problems: list[SyntaxProblem] = []
        self.output: list[str] = []
        self.output_line = 0

    def rewrite(self, generated_key: str) -> RewrittenEntry:
        kind = self._head()
        self._append(f"@{kind}{{")
        key = ""
        has_fields = True
        if kind == "preamble":
            self._write("")
            self._append(self._value(kind))
            self._fields(keep=False)
        elif kind == "string":
            if field := _FIELD.match(self.text, self.position):
                key = self._field(field)
            self._fields(keep=False)
        else:
            key = self._key(generated_key)
            self._append(key)
            has_fields = self._fields(keep=True)
        self._write("}")
        text = "".join(self.output) if key or kind == "preamble" else "\n" * self.line
        return RewrittenEntry(kind, key, text, self.position, has_fields, self.problems)

    def _head(self) -> str:
        head = _HEAD.match(self.text)
        assert head, "the text begins with @"
        if not head["opener"]:
            self._report(
                SyntaxCode.UNBALANCED_BRACE,
                "the entry's opening brace is missing, so one is assumed; write { after the type",
            )
        elif head["opener"] == "(":
            self.closers = ")}"
        kind = "-".join(re.findall("[a-z]+", head["type"].lower()))
        if kind in ("", "comment"):
            kind = "misc"
        if kind != head["type"].lower():
            self._report(
                SyntaxCode.ODD_SYNTAX,
                f"@{head['type']} is not a valid type, so it is read as @{kind}; write that",
            )
        self._move(self._after(_GAP, head.end()))
        return kind

    def _key(self, generated_key: str) -> str:
        written = ""
        if not _NO_KEY.match(self.text, self.position):
            end = _KEY_END.search(self.text, self.position)
            assert end, "the end of the text matches"
            written = self.text[self.position : end.start()].rstrip(", \t")
        unwanted = r'[\s,{}\\"]' if "}" in written else r"[\s,{]"
        key = re.sub(unwanted, "", written)
        if not key:
            message = (
                f"this entry has no key, so it is listed as {generated_key}; write a key and a"
                " comma after its opening brace"
            )
            self.problems.append(SyntaxProblem(SyntaxCode.MISSING_KEY, message))
        elif key != written:
            self._report(
                SyntaxCode.ODD_KEY,
                f"the key {{{written}}} has a space, comma or brace, so it is read as {key}; write"
                " and cite it in that form",
            )
        self._move(self.position + len(written))
        return key or generated_key

    def _fields(self, *, keep: bool) -> bool:
        """Read to the end of the entry, and return whether it has a field."""
        has_fields = False
        comma_is_optional = any(problem.code is SyntaxCode.MISSING_KEY for problem in self.problems)
        while True:
            had_comma = self._separators()
            if self._closes_entry():
                return has_fields
            if len(self.problems) > _MAX_PROBLEMS:
                self._report(
                    SyntaxCode.UNREADABLE_TEXT,
                    "this entry has too many errors, so the rest of it is left out; write each"
                    " field as name = {value}",
                )
                self._move(len(self.text))
                return has_fields
            field = _FIELD.match(self.text, self.position) if keep else None
            if field is None:
                self._skip_unreadable()
                comma_is_optional = True
                continue
            if not (had_comma or comma_is_optional):
                name = field["name"] or field["bare"]
                problem = f"a comma is missing before {name}" if has_fields else NO_COMMA_AFTER_KEY
                self._report(
                    SyntaxCode.MISSING_COMMA,
                    f"{problem}, so one is assumed; write a comma after the key and each value",
                )
            self._write(",")
            self._field(field)
            has_fields, comma_is_optional = True, False

    def _separators(self) -> bool:
        """Skip the text between two fields, and return whether it has a comma."""
        between = self.text[self.position : self._after(_SEPARATORS, self.position)]
        marks, comments = re.subn(r"(?:%|//|#).*", "", between)
        if comments:
            self._report(SyntaxCode.PERCENT_COMMENT, COMMENT_MESSAGE)
        if (marks := re.sub(r"[ \t\n]", "", marks)) not in ("", ","):
            self._report(
                SyntaxCode.ODD_SYNTAX,
                f"{marks[:20]!r} is not allowed between fields, so it is skipped; write one comma",
            )
        self._move(self.position + len(between))
        return "," in marks

    def _closes_entry(self) -> bool:
        if self.position == len(self.text):
            message = (
                "the entry's closing brace is missing, so it is read up to the next entry; write }"
                " after its last field"
            )
            self.problems.append(SyntaxProblem(SyntaxCode.UNBALANCED_BRACE, message))
            return True
        if self.text[self.position] not in self.closers or self._is_early_closer(self.position):
            return False
        self._move(self.position + 1)
        return True

    def _is_early_closer(self, position: int) -> bool:
        return self.excess_closers > 0 and bool(_NEXT_FIELD.search(self.text, position))

    def _skip_unreadable(self) -> None:
        end = max(self._estimated_end(self.position + 1), self.position + 1)
        skipped = self.text[self.position : end]
        self.excess_closers += depth_change(skipped)
        if skipped.strip(" \t\n,") == "}":
            self._report(
                SyntaxCode.UNBALANCED_BRACE,
                f"{SURPLUS_BRACE}, so it is left out; delete it",
            )
        else:
            excerpt = " ".join(skipped[:40].split())
            self._report(
                SyntaxCode.UNREADABLE_TEXT,
                f"'{excerpt}' is not a field, so it is left out; write it as name = {{value}}, or"
                " delete it",
            )
        self._move(end)

    def _field(self, field: re.Match[str]) -> str:
        written = field["name"] or field["bare"]
        name = "_".join(written.split())
        if field["bare"]:
            self._report(
                SyntaxCode.MISSING_EQUALS,
                f"an equals sign is missing after {name}, so one is assumed; write {name} ="
                f" {{...}}",
            )
        elif name != written:
            self._report(
                SyntaxCode.ODD_SYNTAX,
                f"the field name '{written}' has a space, so it is read as {name}; write that",
            )
        self._write(f"{name}=")
        self._move(self._after(_GAP, field.end()))
        self._write("")
        self._append(self._value(name))
        return name

    def _value(self, name: str) -> str:
        start = self.position
        if self.text[start : start + 1] in f",{self.closers}" or _NO_KEY.match(self.text, start):
            self._report(
                SyntaxCode.ODD_SYNTAX,
                f"{name} has no value, so it is read as empty; write {name} = {{}}, or delete it",
            )
            return "{}"
        pieces = []
        while end := self._piece_end(start):
            pieces.append(self.text[start:end])
            start = self._after(_GAP, end)
            if not self.text.startswith("#", start):
                if not self._ends_value(end, bare=pieces[-1][0] not in '{"'):
                    break
                self._move(end)
                return " # ".join(pieces)
            start = self._after(_GAP, start + 1)
        return self._damaged_value(name)

    def _piece_end(self, start: int) -> int | None:
        """Return the end of the group, quoted string, number or name at `start`, if any."""
        if start in self.partners:
            return self.partners[start] + 1
        if not self.text.startswith('"', start):
            word = _WORD.match(self.text, start)
            return word.end() if word else None
        while mark := _QUOTE_OR_BRACE.search(self.text, start + 1):
            if mark[0] == '"':
                return mark.end()
            if mark.start() not in self.partners:
                break
            start = self.partners[mark.start()]
        return None

    def _ends_value(self, end: int, *, bare: bool) -> bool:
        """Return whether the text after `end` confirms that the value ends there."""
        following = self._after(_SEPARATORS, end)
        if following == len(self.text):
            # An unclosed value can swallow the following fields and the entry's closing brace.
            return not _NEXT_FIELD.search(self.text, self.position, end)
        if self.text[following] in self.closers:
            return not self._is_early_closer(following)
        if field := _FIELD.match(self.text, following):
            on_its_own = bool(self.text[end:following].strip(" "))
            return on_its_own or (not field["bare"] and (following > end or not bare))
        return not bare and "," in self.text[end:following]

    def _damaged_value(self, name: str) -> str:
        """Read a damaged value: everything up to the next field is its text."""
        end = self._estimated_end(self.position)
        written = self.text[self.position : end].rstrip(", \t\n")
        self.excess_closers += depth_change(written)
        if written.startswith("{"):
            code, problem = SyntaxCode.UNBALANCED_BRACE, f"the braces of {name} do not match"
            if depth_change(written) < 0:
                problem = f"{SURPLUS_BRACE} in {name}"
            content = written[1:]
            if content.endswith('"') and content.count('"') == 1:
                content = content[:-1]
        elif written.startswith(('"', "“", "”", "„", "'")):
            code, problem = (
                SyntaxCode.UNBALANCED_BRACE,
                f"the quotes or braces of {name} do not match",
            )
            content = re.sub("[\"“”']$", "", written[1:])
        else:
            code, problem = SyntaxCode.UNQUOTED_VALUE, f"the value of {name} lacks its braces"
            content = written
        content = balanced(content)
        message = (
            f"{problem}, so it is read as {{{shortened(content)}}}; write the value in one pair of"
            " braces"
        )
        self.problems.append(SyntaxProblem(code, message, self.line, name))
        self._move(self.position + len(written))
        return f"{{{content}}}"

    def _estimated_end(self, start: int) -> int:
        """Return where the next field starts, or else where the entry seems to end."""
        if field := _NEXT_FIELD.search(self.text, start):
            return field.start()
        closer = self.text.rfind(self.closers[0], start)
        return closer if closer >= 0 else len(self.text)

    def _after(self, pattern: re.Pattern[str], position: int) -> int:
        match = pattern.match(self.text, position)
        return match.end() if match else position

    def _move(self, position: int) -> None:
        self.line += self.text.count("\n", self.position, position)
        self.position = position

    def _write(self, text: str) -> None:
        """Add `text` to the output, on the line of the current position."""
        self._append("\n" * (self.line - self.output_line) + text)

    def _append(self, text: str) -> None:
        self.output.append(text)
        self.output_line += text.count("\n")

    def _report(self, code: SyntaxCode, message: str) -> None:
        self.problems.append(SyntaxProblem(code, message, self.line))
