"""``crossref``, and what biblatex hands down through it and ``xdata`` but BibTeX does not."""

from __future__ import annotations

from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.rule import Draft


def empty_crossref(entry: Draft, style: StyleProbe) -> None:
    """A ``crossref`` that a template has left empty names no parent, and is left out."""
    if entry.fields.get("crossref") == "":
        del entry.fields["crossref"]


def xdata(entry: Draft, style: StyleProbe) -> None:
    """An entry takes the fields that it lacks from the ``@xdata`` entries that it names."""
    for lender in entry.xdata:
        for name, value in lender.fields.items():
            entry.fields.setdefault(name, value)


def parent_title(entry: Draft, style: StyleProbe) -> None:
    """A paper or chapter takes the title of its ``crossref`` parent as its ``booktitle``, and
    an article that of its ``@periodical`` as its ``journal``, if neither entry has one.
    """
    if not (entry.parent and (title := entry.parent.get("title"))):
        return
    if entry.type in ("incollection", "inproceedings", "conference"):
        container = "booktitle"
    elif entry.type == "article" and entry.parent.original.type == "periodical":
        container = "journal"
    else:
        return
    if entry.lacks(container):
        entry.fields[container] = title


def nested_crossref(entry: Draft, style: StyleProbe) -> None:
    """An entry also takes the fields of its parent's parent, and so on up."""
    if not (entry.parent and entry.parent.parent):
        return
    # The parent has taken what lies further up, so two generations are all there is to ask.
    for name in sorted(style.fields):
        if name != "crossref" and entry.lacks(name) and (value := entry.parent.parent.get(name)):
            entry.fields[name] = value
