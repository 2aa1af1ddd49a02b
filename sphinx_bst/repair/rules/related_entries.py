"""Rules for entries that refer to other entries: ``crossref``, ``xdata``, sets and titles."""

from __future__ import annotations

import re

from sphinx_bst.engine.records import Record
from sphinx_bst.repair.draft import Draft
from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.rule import Trigger, rule

_HAS_PARENT = Trigger(["crossref"])
_FIELD_CITATION = re.compile(
    r"\\[Cc]ite(?:title(?P<star>\*)?|(?P<any_field>field)) ?"
    r"(?:\[(?P<first_note>[^][{}]*)\])?(?:\[(?P<second_note>[^][{}]*)\])?"
    r"\{(?P<key>[^{}]*)\}(?(any_field)\{(?P<field>\w+)\})"
)


def listed_keys(record: Record, field: str) -> list[str]:
    """Return the keys in a field such as ``xdata``, in lower case."""
    return record.fields.get(field, "").lower().replace(",", " ").split()


def related_keys(record: Record) -> list[str]:
    """Return the keys, in lower case, of the entries that these rules need for `record`."""
    citations = _FIELD_CITATION.finditer(" ".join(record.fields.values()))
    return [
        record.fields.get("crossref", "").lower(),
        *listed_keys(record, "xdata"),
        *listed_keys(record, "entryset"),
        *(citation["key"].strip().lower() for citation in citations),
    ]


@rule(_HAS_PARENT, problem="crossref names no entry", advice="delete the field")
def empty_crossref(entry: Draft, style: StyleProbe) -> None:
    """An empty ``crossref``, as left by an editor's template, is left out."""
    if entry.fields.get("crossref") == "":
        del entry.fields["crossref"]


@rule(
    Trigger(["xdata"]),
    problem="BibTeX does not know xdata",
    advice="write these fields in the entry",
)
def xdata(entry: Draft, style: StyleProbe) -> None:
    """An entry takes the fields that it lacks from the ``@xdata`` entries that it names."""
    for source in entry.xdata:
        for name, value in source.fields.items():
            entry.fields.setdefault(name, value)


@rule(
    _HAS_PARENT,
    problem="BibTeX does not take this field from the parent's title",
    advice="write the field in the parent",
)
def parent_title(entry: Draft, style: StyleProbe) -> None:
    """A paper or chapter takes the title of its ``crossref`` parent as its ``booktitle``, an
    article takes that of its ``@periodical`` as its ``journal``, and a volume takes that of its
    ``@mvbook`` as its ``maintitle``. This applies only if neither entry has the field.
    """
    if not (entry.parent and (title := entry.parent.get("title"))):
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
    problem="BibTeX takes no fields from a parent's parent",
    advice="write these fields in the parent",
)
def nested_crossref(entry: Draft, style: StyleProbe) -> None:
    """An entry also takes the fields of its parent's parent, and of earlier ancestors."""
    if not (entry.parent and entry.parent.parent):
        return
    # The parent has already inherited from earlier ancestors, so two generations are enough.
    for name in sorted(style.fields):
        if name != "crossref" and entry.lacks(name) and (value := entry.parent.parent.get(name)):
            entry.fields[name] = value
