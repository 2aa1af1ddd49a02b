"""Rules for entries that refer to other entries: ``crossref``, ``xdata``, sets and titles."""

from __future__ import annotations

import re

from sphinx_bst.engine import split_names
from sphinx_bst.engine.records import Record
from sphinx_bst.repair.codes import RepairCode
from sphinx_bst.repair.draft import Draft, RepairLevel
from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.rule import rule
from sphinx_bst.repair.text import caseless, lazy_pattern
from sphinx_bst.repair.triggers import TEXT_FIELDS, Trigger

_HAS_PARENT = Trigger(["crossref"])
_CITES_A_FIELD = Trigger(TEXT_FIELDS, r"\\[Cc]ite(?:title|field)", signs="\\")
_REFERS_TO_FIELD = Trigger(
    {*TEXT_FIELDS, "date", "year", "month", "url", "doi", "isbn"}, "xdata=", signs="="
)
_FIELD_REFERENCE = lazy_pattern(r"(?<!\S)xdata=(?P<target>[^\s{}]+-\w+)(?!\S)")
#: These bound a chain of references, which may be a cycle or double at each step.
_MAX_REFERENCE_DEPTH = 5
_LONGEST_REFERRING_VALUE = 2000
_FIELD_CITATION = lazy_pattern(
    r"\\[Cc]ite(?:title(?P<star>\*)?|(?P<any_field>field)) ?"
    r"(?:\[(?P<first_note>[^][{}]*)\])?(?:\[(?P<second_note>[^][{}]*)\])?"
    r"\{(?P<key>[^{}]*)\}(?(any_field)\{(?P<field>\w+)\})"
)
#: biblatex puts the titles of these types in quotation marks, and all others in italics.
_QUOTED_TYPES = {
    *("article", "inbook", "incollection", "inproceedings", "conference", "patent"),
    *("thesis", "phdthesis", "mastersthesis", "unpublished"),
}


def listed_keys(record: Record, field: str) -> list[str]:
    """Return the keys in a field such as ``xdata``, in lower case."""
    return record.fields.get(field, "").lower().replace(",", " ").split()


def lending_keys(record: Record) -> list[str]:
    """Return the keys, in lower case, of the entries from which `record` may take any field."""
    fields, keys = record.fields, []
    text = " ".join(fields.values())
    if "xdata=" in text:
        keys += [_parts(reference["target"])[0] for reference in _FIELD_REFERENCE.finditer(text)]
    if "xdata" in fields or "entryset" in fields:
        keys += [*listed_keys(record, "xdata"), *listed_keys(record, "entryset")]
    if "\\cite" in text or "\\Cite" in text:
        keys += [citation["key"].strip().lower() for citation in _FIELD_CITATION.finditer(text)]
    return keys


@rule(
    _HAS_PARENT,
    level=RepairLevel.ERRORS,
    problem="crossref names no entry",
    advice="delete the field",
)
def empty_crossref(entry: Draft, style: StyleProbe) -> None:
    """An empty ``crossref``, as left by an editor's template, is left out."""
    if entry.fields.get("crossref") == "":
        del entry.fields["crossref"]


@rule(
    # A pattern is sought only in fields that the style declares, which these are not.
    Trigger(["xdata", "date", "journaltitle", "location", "subtitle"]),
    _REFERS_TO_FIELD,
    level=RepairLevel.DAMAGE,
    problem="BibTeX does not know xdata",
    advice="write these fields in the entry",
)
def xdata(entry: Draft, style: StyleProbe) -> None:
    """An entry takes the fields that it lacks from the ``@xdata`` entries that it names. A value
    such as ``xdata=fen-publisher`` is that one field, and ``xdata=fen-author-2`` one item of it.
    """
    for source in entry.xdata:
        for name, value in source.fields.items():
            entry.fields.setdefault(name, value)
    for name, written in [item for item in entry.fields.items() if "xdata=" in item[1]]:
        value = written
        for _ in range(_MAX_REFERENCE_DEPTH):
            if len(value) < _LONGEST_REFERRING_VALUE:
                value = _FIELD_REFERENCE.sub(
                    lambda m: _referred_text(m["target"], entry) or m[0], value
                )
        if _FIELD_REFERENCE.search(value):
            problem = "names an entry or a field that does not exist"
            entry.doubt(name, written, problem, "correct the key", RepairCode.MISSING_XDATA)
        else:
            entry.fields[name] = value


def _parts(target: str) -> tuple[str, str, int]:
    """Split ``key-field`` or ``key-field-number``. A key may contain hyphens."""
    start, _, last = target.lower().rpartition("-")
    key, _, field = start.rpartition("-")
    return (key, field, int(last)) if last.isdecimal() and len(last) < 5 else (start, last, 0)


def _referred_text(target: str, entry: Draft) -> str:
    key, field, number = _parts(target)
    record = entry.shared.records.get(key)
    value = record.fields.get(field, "") if record else ""
    return "".join(split_names(value)[number - 1 : number]) if number else value


@rule(
    Trigger(["entryset"]),
    level=RepairLevel.DAMAGE,
    problem="the style cannot print a @set",
    advice="cite the members of the set",
)
def entry_set(entry: Draft, style: StyleProbe) -> None:
    """A ``@set`` that is cited by key is printed as its first member, with a citation of the
    others. In a bibliography of all entries, only its members appear.
    """
    records = entry.shared.records
    members = [records[key] for key in listed_keys(entry.original, "entryset") if key in records]
    if entry.type != "set" or not members or style.knows_type("set"):
        return
    first, *others = members
    parent = records.get(first.fields.get("crossref", "").lower())
    entry.type, entry.parent = first.type, None
    entry.fields = {**(parent.fields if parent else {}), **first.fields}
    entry.fields.pop("crossref", None)
    if others:
        entry.append("note", rf"See also \cite{{{','.join(other.key for other in others)}}}")


@rule(
    _HAS_PARENT,
    level=RepairLevel.DAMAGE,
    problem="BibTeX does not take this field from the parent's title",
    advice="write the field in the parent",
)
def parent_title(entry: Draft, style: StyleProbe) -> None:
    """A paper or chapter takes the title of its ``crossref`` parent as its ``booktitle``, an
    article takes that of its ``@periodical`` as its ``journal``, and a volume takes that of its
    ``@mvbook`` as its ``maintitle``. This applies only if neither entry has the field.
    """
    if not (entry.parent and entry.follows_biblatex and (title := entry.parent.get("title"))):
        return
    parent_type = entry.parent.original.type
    if entry.type in ("incollection", "inproceedings", "conference"):
        container = "booktitle"
    elif entry.type == "article" and parent_type == "periodical":
        container = "journal"
    elif entry.type in ("book", "proceedings") and parent_type.startswith("mv"):
        container = "maintitle"
    else:
        return
    if entry.lacks(container):
        entry.fields[container] = title


@rule(
    _HAS_PARENT,
    level=RepairLevel.DAMAGE,
    problem="BibTeX takes no fields from a parent's parent",
    advice="write these fields in the parent",
)
def nested_crossref(entry: Draft, style: StyleProbe) -> None:
    """An entry also takes the fields of its parent's parent, and of earlier ancestors."""
    if not (entry.parent and entry.parent.parent and entry.follows_biblatex):
        return
    # The parent has already inherited from earlier ancestors, so two generations are enough.
    for name in sorted(style.fields):
        if name != "crossref" and entry.lacks(name) and (value := entry.parent.parent.get(name)):
            entry.fields[name] = value


@rule(
    _CITES_A_FIELD,
    level=RepairLevel.ERRORS,
    problem="only biblatex can print a field of another entry",
    advice="write the text itself",
)
def cited_title(entry: Draft, style: StyleProbe) -> None:
    r"""biblatex's ``\citetitle{key}`` becomes the title of that entry, and
    ``\citefield{key}{name}`` becomes its field.
    """
    for name, value in _CITES_A_FIELD.matches(entry, style):
        for citation in _FIELD_CITATION.finditer(value):
            if not _cited_text(citation, entry):
                problem = "names an entry or a field that does not exist"
                entry.doubt(name, citation[0], problem, "correct the key")
        entry.fields[name] = _FIELD_CITATION.sub(lambda m: _cited_text(m, entry) or m[0], value)


def _cited_text(citation: re.Match[str], entry: Draft) -> str:
    """Return what `citation` prints, or "" if that is not in the database."""
    if not (record := entry.shared.records.get(citation["key"].strip().lower())):
        return ""
    fields = record.fields
    if citation["field"]:
        text = fields.get(citation["field"].lower(), "")
    else:
        text = (not citation["star"] and fields.get("shorttitle")) or fields.get("title", "")
    if not text or _FIELD_CITATION.search(text):
        return ""
    if citation["field"]:
        text = f"{{{{{text}}}}}"
    else:
        text = f"{{``{text}''}}" if record.type in _QUOTED_TYPES else caseless("emph", text)
    # As in LaTeX, a single note comes after the citation.
    notes = [note for note in citation.group("first_note", "second_note") if note is not None]
    before, after = ["", "", *notes][-2:]
    return " ".join(filter(None, [before, f"{text}, {after}" if after else text]))
