"""Reading one item that is not regular, as its author probably meant it.

The messages name fields but quote no value, because a value may be private.
"""

from __future__ import annotations

import re
from itertools import accumulate

from sphinx_bst.core.limits import Limits
from sphinx_bst.core.text import Source
from sphinx_bst.database.codes import SyntaxCode
from sphinx_bst.database.items import Item, Piece, Problem
from sphinx_bst.engine.text.alphabet import ascii_lower
from sphinx_bst.repair.text import balanced, depth_change, lazy_pattern, partners

#: What shows that the text before it is the type of an entry.
KEY_AND_FIELD = r"\{\s*[^\s,{}=]{1,200}\s*,\s*[\w-]+\s*="
#: A type that is not one word, such as Semantic Scholar's ['JournalArticle', 'Conference'].
ODD_TYPE = rf"[^\n@{{(=]{{1,100}}(?={KEY_AND_FIELD})"
#: In such a list, the first of these says most.
_PREFERRED_TYPES = ("conference", "journalarticle", "booksection", "book")

#: The name of a field or an abbreviation.
_NAME = r"""(?![0-9]|https?://)[^\s\x00-\x1f\x7f\u200b"“”„‘’#%'(),;={}]+"""
_HEAD = lazy_pattern(
    rf"[@＠]?\s*(?P<type>{ODD_TYPE}|[^\s,{{(]*(?: [A-Za-z]+(?=\s*[{{(]))?)\s*(?P<opener>[{{(]?)"
)
_VALID_TYPE = lazy_pattern(r"(?!comment$)[^\W\d][\w:.-]*")
_GAP = lazy_pattern(r"(?:[\s\u200b]+|(?:%|//)[^\n]*)*")
_SEPARATORS = lazy_pattern(r"(?:[\s\u200b,;]+|(?:%|//|#)[^\n]*)*")
_LABEL = r"[A-Za-z][\w:.+-]*"
#: Scopus and Web of Science put spaces in the names of fields.
_WORDS = r"(?:[ \xa0][\w-]+){0,4}"
_FIELD = lazy_pattern(
    rf'(?P<name>{_NAME}{_WORDS})\s*=|(?P<bare>[A-Za-z]+)\b:?[ \t]*(?=[{{"]|[0-9]+\s*[,}}])'
)
_COMMON_FIELD = "(?i:author|editor|title|journal|booktitle|publisher|volume|number|pages|year|doi)"
#: The start of a field, recognised without counting braces.
_NEXT_FIELD = lazy_pattern(
    rf'\n[ \t]*{_LABEL}[ \t]*=|,[ \t]*{_LABEL}[ \t]*=\s*(?:[{{"“„‘]|\w+\s*[,}})#])'
    rf"|, ?{_COMMON_FIELD} ?="
)
_NO_KEY = lazy_pattern(r"[\w-]+\s*=")
_KEY_END = lazy_pattern(
    rf'\r?\n|[,\s]%|,[ \t]*{_LABEL}{_WORDS}\s*[={{"]|\s{_LABEL}\s*=|[}})](?=\s|$)|$'
)
#: A key that BibTeX accepts, directly before a field.
_VALID_KEY = lazy_pattern(rf'(?!\w+\s*=|[\w-]+=")[^\s,{{}}]+(?=[ \t]*,\s*{_NAME}\s*=)')
_WORD = lazy_pattern(rf"[0-9]+|{_NAME}")
_QUOTE_OR_BRACE = lazy_pattern(r'["{}]')
#: Word processors put these in place of straight quotes.
_CURLY_QUOTES = "“”„‘’«»"
#: Each problem may cost a search of the whole entry. Text with more problems is not an entry.
_MAX_PROBLEMS = 200

COMMENT_MESSAGE = (
    "BibTeX allows no comment inside an entry, so this one is left out; move it outside the entry"
)
#: The subjects of two problems that are not about one field.
AFTER_KEY = "after the key"
SURPLUS_BRACE = "surplus brace"


def read_broken_entry(source: Source, start: int, line: int, text: str, limits: Limits) -> Item:
    """Return the item at the offset `start` and on `line` of `source`.

    `text` is the source from there to the next item, with spaces in place of its comment lines.
    """
    reader = _Reader(text, source.name, line, limits)
    kind, key = reader.read()
    length = len(text[: reader.position].rstrip())
    return Item(source, kind, key, start, start + length, reader.pieces, reader.problems)


class _Reader:
    def __init__(self, text: str, file: str, line: int, limits: Limits) -> None:
        self.text = text
        self.file = file
        self.line = self.first_line = line
        self.limits = limits
        self.partners = partners(text)
        self.excess_closers = -depth_change(text)
        self.closers = "}"
        self.position = 0
        self.pieces: list[Piece] = []
        self.problems: list[Problem] = []

    def read(self) -> tuple[str, str]:
        """Read the item, and return its type and key."""
        kind, key = self._head(), ""
        if kind == "preamble":
            self._add("", self._value("the preamble"))
        elif kind != "string":
            key = self._key()
        elif field := _FIELD.match(self.text, self.position):
            key = self._field_name(field)
            self._add("", self._value(key))
        else:
            kind = ""
        self._fields(are_allowed=kind not in ("", "preamble", "string"), has_key=bool(key))
        return kind, key

    def _head(self) -> str:
        head = _HEAD.match(self.text)
        assert head, "every part is optional"
        if not head["opener"]:
            self._report(
                SyntaxCode.UNBALANCED_BRACE,
                "the entry's opening brace is missing, so one is assumed; write { after the type",
                "opening brace",
            )
        elif head["opener"] == "(":
            self.closers = ")}"
        kind = written = ascii_lower(head["type"].strip())
        if not _VALID_TYPE.fullmatch(written):
            words = re.findall("[a-z]+", written)
            if written.startswith("["):
                words = [word for word in _PREFERRED_TYPES if word in words][:1] or words[:1]
            kind = "misc" if words in ([], ["comment"]) else "-".join(words)
            self._report(
                SyntaxCode.ODD_SYNTAX,
                f"@{head['type'][:60]} is not a valid type, so it is read as @{kind}; write that",
                "type",
            )
        self._move(self._after(_GAP, head.end()))
        return kind

    def _key(self) -> str:
        if valid := _VALID_KEY.match(self.text, self.position):
            self._move(valid.end())
            return valid[0]
        if _NO_KEY.match(self.text, self.position):
            return ""
        end = _KEY_END.search(self.text, self.position)
        assert end, "the end of the text matches"
        written = self.text[self.position : end.start()].rstrip(", \t")
        unwanted = r'[\s,{}\\"]' if "}" in written else r"[\s,{]"
        key = re.sub(unwanted, "", written)
        if key and key != written:
            self._report(
                SyntaxCode.ODD_KEY,
                f"the key {{{written}}} has a space, comma or brace, so it is read as {key}; write"
                " and cite it in that form",
                "key",
            )
        self._move(self.position + len(written))
        return key

    def _fields(self, *, are_allowed: bool, has_key: bool) -> None:
        """Read to the end of the item."""
        is_first, comma_is_optional = True, not has_key
        while True:
            had_comma = self._separators()
            if self._closes_entry():
                return
            if len(self.problems) > _MAX_PROBLEMS:
                self._report(
                    SyntaxCode.UNREADABLE_TEXT,
                    "this entry has too many errors, so the rest of it is left out; write each"
                    " field as name = {value}",
                )
                self._move(len(self.text))
                return
            field = _FIELD.match(self.text, self.position) if are_allowed else None
            if field is None:
                self._skip_unreadable()
                comma_is_optional = True
                continue
            if not (had_comma or comma_is_optional):
                place = AFTER_KEY if is_first else f"before {field['name'] or field['bare']}"
                self._report(
                    SyntaxCode.MISSING_COMMA,
                    f"a comma is missing {place}, so one is assumed; write a comma after the key"
                    " and each value",
                    place,
                )
            name = self._field_name(field)
            self._add(name, self._value(name))
            is_first = comma_is_optional = False

    def _separators(self) -> bool:
        """Skip the text between two fields, and return whether it has a comma."""
        between = self.text[self.position : self._after(_SEPARATORS, self.position)]
        marks, comments = re.subn(r"(?:%|//|#).*", "", between)
        if comments:
            self._report(SyntaxCode.PERCENT_COMMENT, COMMENT_MESSAGE, "comment")
        if (marks := re.sub(r"[ \t\r\n]", "", marks)[:20]) not in ("", ","):
            self._report(
                SyntaxCode.ODD_SYNTAX,
                f"{marks!r} is not allowed between fields, so it is skipped; write one comma",
                marks,
            )
        self._move(self.position + len(between))
        return "," in marks

    def _closes_entry(self) -> bool:
        if self.position == len(self.text):
            self.line = self.first_line
            self._report(
                SyntaxCode.UNBALANCED_BRACE,
                "the entry's closing brace is missing, so it is read up to the next entry; write }"
                " after its last field",
                "closing brace",
            )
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
        if skipped.strip(" \t\r\n,") == "}":
            self._report(
                SyntaxCode.UNBALANCED_BRACE,
                "a closing brace has no partner, so it is left out; delete it",
                SURPLUS_BRACE,
            )
        else:
            previous = next((name for name, _ in reversed(self.pieces) if name), "")
            self._report(
                SyntaxCode.UNREADABLE_TEXT,
                f"the text {f'after {previous}' if previous else 'here'} is not a field, so it is"
                " left out; write it as name = {value}, or delete it",
            )
        self._move(end)

    def _field_name(self, field: re.Match[str]) -> str:
        written = field["name"] or field["bare"]
        name = "_".join(written.split())
        if field["bare"]:
            self._report(
                SyntaxCode.MISSING_EQUALS,
                f"an equals sign is missing after {name}, so one is assumed; write {name} ="
                f" {{...}}",
                name,
            )
        elif name != written:
            self._report(
                SyntaxCode.ODD_SYNTAX,
                f"the field name '{written}' has a space, so it is read as {name}; write that",
                written,
            )
        self._move(self._after(_GAP, field.end()))
        return name

    def _add(self, name: str, value: list[str]) -> None:
        if any(map(self._is_too_deep, value)):
            cause = "braces are nested too deeply"
            self.problems.append(
                Problem(self.limits.exceeded("nesting", cause, self.file, self.line))
            )
        else:
            self.pieces += [(name, value[0]), *(("", piece) for piece in value[1:])]

    def _is_too_deep(self, piece: str) -> bool:
        if piece.count("{") <= self.limits.nesting:
            return False
        depths = accumulate(1 if brace == "{" else -1 for brace in re.findall("[{}]", piece))
        return max(depths) > self.limits.nesting

    def _value(self, name: str) -> list[str]:
        """Read a value, and return its pieces."""
        start = self.position
        if self.text[start : start + 1] in f",{self.closers}" or _NO_KEY.match(self.text, start):
            self._report(
                SyntaxCode.ODD_SYNTAX,
                f"{name} has no value, so it is read as empty; write {name} = {{}}, or delete it",
                "no value",
            )
            return ["{}"]
        pieces = []
        while end := self._piece_end(start):
            pieces.append(self.text[start:end])
            start = self._after(_GAP, end)
            if not self.text.startswith("#", start):
                if not self._ends_value(end, bare=pieces[-1][0] not in '{"'):
                    break
                self._move(end)
                return pieces
            start = self._after(_GAP, start + 1)
        return [self._damaged_value(name)]

    def _piece_end(self, start: int) -> int | None:
        """Return the end of the group, quoted string, number or name at `start`, if any."""
        if start in self.partners:
            return self.partners[start] + 1
        if not self.text.startswith('"', start):
            word = _WORD.match(self.text, start)
            return word.end() if word and word[0][0] not in _CURLY_QUOTES else None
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
            return "," in self.text[end:following] or not self._is_early_closer(following)
        if field := _FIELD.match(self.text, following):
            on_its_own = bool(self.text[end:following].strip(" "))
            return on_its_own or (not field["bare"] and (following > end or not bare))
        return not bare and "," in self.text[end:following]

    def _damaged_value(self, name: str) -> str:
        """Read a damaged value: everything up to the next field is its text."""
        end = self._estimated_end(self.position)
        written = self.text[self.position : end].rstrip(", \t\r\n")
        self.excess_closers += depth_change(written)
        code, subject, content = SyntaxCode.UNBALANCED_BRACE, name, written[1:]
        if written.startswith("{"):
            problem = f"the braces of {name} do not match"
            if depth_change(written) < 0:
                problem, subject = f"a closing brace has no partner in {name}", SURPLUS_BRACE
            if content.endswith('"') and content.count('"') == 1:
                content = content[:-1]
        elif written.startswith(tuple(f"\"'{_CURLY_QUOTES}")):
            problem = f"the quotes or braces of {name} do not match"
            if not {written[0], written[-1]}.isdisjoint(_CURLY_QUOTES):
                code, subject = SyntaxCode.UNQUOTED_VALUE, "curly quotes"
                problem = f"{name} is in curly quotes, which BibTeX does not know"
            elif written[0] == written[-1] == "'":
                code, subject = SyntaxCode.UNQUOTED_VALUE, "single quotes"
                problem = f"{name} is in single quotes, which BibTeX does not know"
            content = re.sub(f"[\"'{_CURLY_QUOTES}]$", "", content)
        else:
            code, problem = SyntaxCode.UNQUOTED_VALUE, f"the value of {name} lacks its braces"
            content = written
        message = (
            f"{problem}, so the text up to the next field is its value; write the value in one pair"
            " of braces"
        )
        self._report(code, message, subject, field=ascii_lower(name))
        self._move(self.position + len(written))
        return f"{{{balanced(content)}}}"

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

    def _report(
        self, code: SyntaxCode, message: str, subject: str | None = None, field: str = ""
    ) -> None:
        diagnostic = code.diagnostic(message, self.file, self.line, subject=subject)
        self.problems.append(Problem(diagnostic, field))
