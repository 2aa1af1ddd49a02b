"""Writing one broken entry again, as its author probably meant it."""

from __future__ import annotations

import re
from typing import NamedTuple

from sphinx_bst.repair.braces import balanced, depth_change, partners
from sphinx_bst.repair.codes import SyntaxCode
from sphinx_bst.repair.syntax import NAME

_HEAD = re.compile(r"@[ \t]*(?P<type>[^\s,{(]*(?: [A-Za-z]+(?=\s*[{(]))?)\s*(?P<opener>[{(]?)")
_GAP = re.compile(r"(?:[\s\u200b]+|(?:%|//)[^\n]*)*")
_SEPARATORS = re.compile(r"(?:[\s\u200b,;]+|(?:%|//|#)[^\n]*)*")
_LABEL = r"[A-Za-z][\w:.+-]*"
#: Scopus and Web of Science put spaces in the names of fields.
_WORDS = r"(?:[ \xa0][\w-]+){0,4}"
_FIELD = re.compile(
    rf'(?P<name>{NAME}{_WORDS})\s*=|(?P<bare>[A-Za-z]+)\b:?[ \t]*(?=[{{"]|[0-9]+\s*[,}}])'
)
_COMMON_FIELD = "(?i:author|editor|title|journal|booktitle|publisher|volume|number|pages|year|doi)"
#: A field's start that can be trusted even where the braces cannot.
_NEXT_FIELD = re.compile(
    rf'\n[ \t]*{_LABEL}[ \t]*=|,[ \t]*{_LABEL}[ \t]*=\s*(?:[{{"]|\w+\s*[,}})#])'
    rf"|, ?{_COMMON_FIELD} ?="
)
_NO_KEY = re.compile(r"[\w-]+\s*=")
_KEY_END = re.compile(rf'\n|[,\s]%|,[ \t]*{_LABEL}{_WORDS}\s*[={{"]|\s{_LABEL}\s*=|[}})](?=\s|$)|$')
_WORD = re.compile(rf"[0-9]+|{NAME}")
_QUOTE_OR_BRACE = re.compile(r'["{}]')
#: A slip may cost a search of the whole entry, and text with more than these is no entry.
_MOST_FINDINGS = 200


class Finding(NamedTuple):
    code: SyntaxCode
    message: str
    #: Counted from the entry's first line, which is 0.
    line: int


class Rewritten(NamedTuple):
    """An entry that BibTeX can read, with each field on the line where it was."""

    type: str
    #: For @string, the name that it defines.
    key: str
    text: str
    #: How many characters of the original it stands for.
    length: int
    has_fields: bool
    findings: list[Finding]


def rewrite(text: str, spare_key: str) -> Rewritten:
    """Mend the entry that `text` begins with. `text` ends where the next entry starts."""
    return _Rewriter(text).rewrite(spare_key)


class _Rewriter:
    def __init__(self, text: str) -> None:
        self.text = text
        self.partners = partners(text)
        self.excess_closers = -depth_change(text)
        self.closers = "}"
        self.position = 0
        self.line = 0
        self.findings: list[Finding] = []
        self.output: list[str] = []
        self.output_line = 0

    def rewrite(self, spare_key: str) -> Rewritten:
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
            key = self._key(spare_key)
            self._append(key)
            has_fields = self._fields(keep=True)
        self._write("}")
        text = "".join(self.output) if key or kind == "preamble" else "\n" * self.line
        return Rewritten(kind, key, text, self.position, has_fields, self.findings)

    def _head(self) -> str:
        head = _HEAD.match(self.text)
        assert head, "the text begins with @"
        if not head["opener"]:
            self._report(SyntaxCode.UNBALANCED_BRACE, "the entry's opening brace is missing")
        elif head["opener"] == "(":
            self.closers = ")}"
        kind = "-".join(re.findall("[a-z]+", head["type"].lower()))
        if kind in ("", "comment"):
            kind = "misc"
        if kind != head["type"].lower():
            self._report(SyntaxCode.ODD_SYNTAX, f"@{head['type']} is read as @{kind}")
        self._move(self._after(_GAP, head.end()))
        return kind

    def _key(self, spare_key: str) -> str:
        written = ""
        if not _NO_KEY.match(self.text, self.position):
            end = _KEY_END.search(self.text, self.position)
            assert end, "the end of the text matches"
            written = self.text[self.position : end.start()].rstrip(", \t")
        unwanted = r'[\s,{}\\"]' if "}" in written else r"[\s,{]"
        key = re.sub(unwanted, "", written)
        if not key:
            problem = f"this entry has no key; it is called {spare_key}"
            self.findings.append(Finding(SyntaxCode.MISSING_KEY, problem, 0))
        elif key != written:
            self._report(SyntaxCode.ODD_KEY, f"'{written}' cannot be a key; cite it as {key}")
        self._move(self.position + len(written))
        return key or spare_key

    def _fields(self, *, keep: bool) -> bool:
        """Go on to the end of the entry, and tell whether there was a field."""
        found = False
        excused = any(finding.code is SyntaxCode.MISSING_KEY for finding in self.findings)
        while True:
            had_comma = self._separators()
            if self._closes_entry():
                return found
            if len(self.findings) > _MOST_FINDINGS:
                self._report(SyntaxCode.UNREADABLE_TEXT, "the rest of this entry is left out")
                self._move(len(self.text))
                return found
            field = _FIELD.match(self.text, self.position) if keep else None
            if field is None:
                self._skip_unreadable()
                excused = True
                continue
            if not (had_comma or excused):
                name = field["name"] or field["bare"]
                self._report(SyntaxCode.MISSING_COMMA, f"a comma is missing before {name}")
            self._write(",")
            self._field(field)
            found, excused = True, False

    def _separators(self) -> bool:
        """Pass over what stands between two fields, and tell whether a comma was there."""
        between = self.text[self.position : self._after(_SEPARATORS, self.position)]
        marks, comments = re.subn(r"(?:%|//|#).*", "", between)
        if comments:
            self._report(SyntaxCode.PERCENT_COMMENT, "a comment inside the entry is left out")
        if (marks := re.sub(r"[ \t\n]", "", marks)) not in ("", ","):
            self._report(SyntaxCode.ODD_SYNTAX, f"{marks[:20]!r} between fields is passed over")
        self._move(self.position + len(between))
        return "," in marks

    def _closes_entry(self) -> bool:
        if self.position == len(self.text):
            self.findings.append(
                Finding(SyntaxCode.UNBALANCED_BRACE, "the entry's closing brace is missing", 0)
            )
            return True
        if self.text[self.position] not in self.closers or self._is_early_closer(self.position):
            return False
        self._move(self.position + 1)
        return True

    def _is_early_closer(self, position: int) -> bool:
        return self.excess_closers > 0 and bool(_NEXT_FIELD.search(self.text, position))

    def _skip_unreadable(self) -> None:
        end = max(self._rough_end(self.position + 1), self.position + 1)
        skipped = self.text[self.position : end]
        self.excess_closers += depth_change(skipped)
        if skipped.strip(" \t\n,") == "}":
            self._report(SyntaxCode.UNBALANCED_BRACE, "a closing brace too many is left out")
        else:
            excerpt = " ".join(skipped[:40].split())
            self._report(SyntaxCode.UNREADABLE_TEXT, f"'{excerpt}' is no field, and is left out")
        self._move(end)

    def _field(self, field: re.Match[str]) -> str:
        written = field["name"] or field["bare"]
        name = "_".join(written.split())
        if field["bare"]:
            self._report(SyntaxCode.MISSING_EQUALS, f"an equals sign is missing after {name}")
        elif name != written:
            self._report(SyntaxCode.ODD_SYNTAX, f"the field '{written}' is read as {name}")
        self._write(f"{name}=")
        self._move(self._after(_GAP, field.end()))
        self._write("")
        self._append(self._value(name))
        return name

    def _value(self, name: str) -> str:
        start = self.position
        if self.text[start : start + 1] in f",{self.closers}" or _NO_KEY.match(self.text, start):
            self._report(SyntaxCode.ODD_SYNTAX, f"{name} has no value")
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
        return self._rough_value(name)

    def _piece_end(self, start: int) -> int | None:
        """The end of the group, quoted string, number or name at `start`, if it has one."""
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
        """Whether what follows `end` bears out that the value ends there."""
        following = self._after(_SEPARATORS, end)
        if following == len(self.text):
            # A value that lacks a brace has taken the entry's, and the fields on the way.
            return not _NEXT_FIELD.search(self.text, self.position, end)
        if self.text[following] in self.closers:
            return not self._is_early_closer(following)
        if field := _FIELD.match(self.text, following):
            on_its_own = bool(self.text[end:following].strip(" "))
            return on_its_own or (not field["bare"] and (following > end or not bare))
        return not bare and "," in self.text[end:following]

    def _rough_value(self, name: str) -> str:
        """Take all up to the next field as text."""
        end = self._rough_end(self.position)
        written = self.text[self.position : end].rstrip(", \t\n")
        self.excess_closers += depth_change(written)
        if written.startswith("{"):
            problem = f"the braces of {name} do not match"
            self._report(SyntaxCode.UNBALANCED_BRACE, problem)
            content = written[1:]
            if content.endswith('"') and content.count('"') == 1:
                content = content[:-1]
        elif written.startswith(('"', "“", "”", "„", "'")):
            problem = f"the quotes or braces of {name} do not match"
            self._report(SyntaxCode.UNBALANCED_BRACE, problem)
            content = re.sub("[\"“”']$", "", written[1:])
        else:
            self._report(SyntaxCode.UNQUOTED_VALUE, f"the value of {name} lacks its braces")
            content = written
        self._move(self.position + len(written))
        return f"{{{balanced(content)}}}"

    def _rough_end(self, start: int) -> int:
        """Where the next field starts, or else the entry seems to end."""
        if field := _NEXT_FIELD.search(self.text, start):
            return field.start()
        closer = self.text.rfind(self.closers[0], start)
        return closer if closer >= 0 else len(self.text)

    def _after(self, pattern: re.Pattern[str], position: int) -> int:
        found = pattern.match(self.text, position)
        return found.end() if found else position

    def _move(self, position: int) -> None:
        self.line += self.text.count("\n", self.position, position)
        self.position = position

    def _write(self, text: str) -> None:
        """Add `text` to the output, on the line that the reading has reached."""
        self._append("\n" * (self.line - self.output_line) + text)

    def _append(self, text: str) -> None:
        self.output.append(text)
        self.output_line += text.count("\n")

    def _report(self, code: SyntaxCode, message: str) -> None:
        self.findings.append(Finding(code, message, self.line))
