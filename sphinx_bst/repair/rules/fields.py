"""Rules for fields that the style knows by another name, or not at all."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sphinx_bst.engine import format_name
from sphinx_bst.repair.draft import Draft, RepairLevel
from sphinx_bst.repair.name_lists import read_names
from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.rule import rule
from sphinx_bst.repair.rules.entry_types import DATA_SETS, OTHER_TYPE, PROGRAMS
from sphinx_bst.repair.text import ungrouped
from sphinx_bst.repair.triggers import TYPE, Trigger


class _Alias(NamedTuple):
    name: str
    #: The field of the classic styles that can take the value.
    classic: str
    #: The entry types to which this applies. If there are none, it applies to all.
    types: tuple[str, ...] = ()
    #: Under a template, only biblatex's names for BibTeX's fields are translated.
    level: RepairLevel = RepairLevel.FULL


_THESES = ("phdthesis", "mastersthesis", "thesis")
_REPORTS = ("techreport", "report")
_PAPERS = ("inproceedings", "conference")
#: These mean the same as the classic field, or replace one that the type requires.
_ALIASES = (
    _Alias("journaltitle", "journal", (), RepairLevel.DAMAGE),
    _Alias("shortjournal", "journal", ("article",), RepairLevel.DAMAGE),
    _Alias("booktitle", "journal", ("article",)),
    _Alias("location", "address", (), RepairLevel.DAMAGE),
    _Alias("place", "address"),
    _Alias("city", "address"),
    _Alias("institution", "school", _THESES, RepairLevel.DAMAGE),
    *(_Alias(name, "school", _THESES) for name in ("university", "publisher", "organization")),
    *(_Alias(name, "institution", _REPORTS) for name in ("school", "university", "organization")),
    _Alias("publisher", "institution", _REPORTS),
    _Alias("maintitle", "booktitle", ("incollection", *_PAPERS), RepairLevel.DAMAGE),
    _Alias("eventtitle", "booktitle", _PAPERS, RepairLevel.DAMAGE),
    _Alias("journal", "booktitle", ("incollection", "inbook", *_PAPERS)),
    _Alias("eprinttype", "archiveprefix", (), RepairLevel.DAMAGE),
    _Alias("eprintclass", "primaryclass", (), RepairLevel.DAMAGE),
    _Alias("urldate", "lastchecked"),
    _Alias("urldate", "lastaccessed"),
    _Alias("annotation", "annote"),
)
#: These differ from the classic field, but can be printed in its place.
_SUBSTITUTES = (
    _Alias("location", "address", _PAPERS),
    _Alias("venue", "address", _PAPERS),
    _Alias("issue", "number", ("article",)),
    *(_Alias(name, "pages", ("article",)) for name in ("eid", "articleno", "article-number")),
    _Alias("art_number", "pages", ("article",)),
    _Alias("publisher", "organization", ("manual",)),
    _Alias("institution", "organization", ("manual",)),
    _Alias("publisher", "howpublished", ("booklet",)),
)
#: Each addition, the title that it belongs to, and the text between them.
_TITLE_ADDITIONS = {
    "subtitle": ("title", ": "),
    "titleaddon": ("title", ". "),
    "booksubtitle": ("booktitle", ": "),
    "booktitleaddon": ("booktitle", ". "),
    "mainsubtitle": ("maintitle", ": "),
    "journalsubtitle": ("journal", ": "),
}
_PUBLICATION_STATES = {
    "inpreparation": "In preparation",
    "submitted": "Submitted",
    "forthcoming": "Forthcoming",
    "inpress": "In press",
    "prepublished": "Preprint",
}
_ROLES = {
    "director": "Directed by",
    "producer": "Produced by",
    "compiler": "Compiled by",
    "founder": "Founded by",
    "continuator": "Continued by",
    "redactor": "Redacted by",
    "reviser": "Revised by",
    "organizer": "Organized by",
    "collaborator": "In collaboration with",
}
_NOT_PRINTED = "the style does not print this field"


@rule(
    # Nearly every entry has a journal or a publisher, so the type stands for those fields.
    Trigger({alias.name for alias in _ALIASES} - {"journal", "publisher"}),
    Trigger([TYPE], f"^(?:{'|'.join(('incollection', 'inbook', *_PAPERS, *_THESES, *_REPORTS))})$"),
    level=RepairLevel.DAMAGE,
    problem="the style expects another name for this field",
    advice="rename the field",
)
def field_name(entry: Draft, style: StyleProbe) -> None:
    """A field that the style does not print fills an empty field that means the same. Under a
    template, only biblatex's names for BibTeX's fields do, and not ``urldate`` or ``annotation``.

    ================================================ ===================
    This field                                       Fills
    ================================================ ===================
    ``journaltitle``, ``shortjournal``               ``journal``
    ``location``, ``place``, ``city``                ``address``
    a thesis's ``institution``, ``university``,      ``school``
    ``publisher`` or ``organization``
    a report's ``school``, ``publisher`` and so on   ``institution``
    a paper's ``eventtitle`` or ``journal``          ``booktitle``
    ``eprinttype``                                   ``archiveprefix``
    ``eprintclass``                                  ``primaryclass``
    ``urldate``                                      ``lastchecked``
    ``annotation``                                   ``annote``
    ================================================ ===================
    """
    # Outside biblatex, the location of a paper is that of its conference.
    is_venue = entry.type in _PAPERS and not entry.is_biblatex
    _fill(entry, style, [a for a in _ALIASES if not (is_venue and a.name == "location")])


@rule(
    Trigger({alias.name for alias in _SUBSTITUTES} - {"issue", "publisher"}),
    Trigger(["issue"], unless=[Trigger(["number"], "^.")]),
    Trigger([TYPE], "^(?:manual|booklet)$"),
    level=RepairLevel.FULL,
    problem=_NOT_PRINTED,
    advice="write the value in the field that it prints",
)
def substitute_field(entry: Draft, style: StyleProbe) -> None:
    """A field that the style does not print fills an empty field that is similar. An article's
    ``issue`` fills ``number``, and its ``eid`` or ``articleno`` fills ``pages``. A paper's
    ``venue`` fills ``address``. A manual's ``publisher`` fills ``organization``.
    """
    _fill(entry, style, _SUBSTITUTES)


@rule(
    Trigger(["editortype", "director"]),
    level=RepairLevel.DAMAGE,
    problem="the style would leave this person out, or call them an editor",
    advice="write the name in author or note",
)
def editor_type(entry: Draft, style: StyleProbe) -> None:
    """A ``director``, or an editor with an ``editortype`` such as ``director`` or ``compiler``, is
    not called an editor. If the style cannot print the role, the person fills an empty ``author``,
    or else joins the ``note``, as in "Directed by Ada Quill".
    """
    field, role = "editor", ungrouped(entry.get("editortype")).lower()
    if entry.get("director") and not style.prints(entry.type, "director"):
        field, role = "director", "director"
    if role in ("", "editor") or not entry.get(field):
        return
    beside = {"editor": "Probe, Pat", "author": "Probe, Pat" if entry.get("author") else ""}
    prints_role = style.prints(entry.type, "editortype", **beside)
    if prints_role and (field == "editor" or entry.lacks("editor")):
        entry.fields.update(editor=entry.fields.pop(field), editortype=role)
    elif entry.lacks("author") and (field == "editor" or entry.lacks("editor")):
        entry.fields["author"] = entry.fields.pop(field)
    else:
        phrase = _ROLES.get(role) or f"{role.capitalize()}:"
        entry.append("note", f"{phrase} {_spelled_out(entry.fields.pop(field))}")


@rule(
    Trigger(_TITLE_ADDITIONS),
    level=RepairLevel.FULL,
    problem=_NOT_PRINTED,
    advice="write it as part of the title",
)
def subtitle(entry: Draft, style: StyleProbe) -> None:
    """``subtitle``, ``titleaddon`` and the like for books and journals join their title."""
    for name, (title, separator) in _TITLE_ADDITIONS.items():
        addition = entry.get(name)
        if not addition or not entry.get(title) or addition in entry.fields[title]:
            continue
        if not style.prints(entry.type, name, **{title: "Probe"}):
            entry.append(title, entry.fields.pop(name), separator)


@rule(
    Trigger(["maintitle"]),
    level=RepairLevel.FULL,
    problem="the style does not print maintitle",
    advice="write it in series, or as part of the title",
)
def main_title(entry: Draft, style: StyleProbe) -> None:
    """``maintitle``, the title of a work in several volumes, fills an empty ``title`` or
    ``series``. Otherwise it is put before the title of the volume.
    """
    main = entry.get("maintitle")
    if not main or entry.mentions(main, "title", "booktitle", "series"):
        return
    title = "booktitle" if entry.get("booktitle") and entry.type != "book" else "title"
    if style.prints(entry.type, "maintitle"):
        return
    del entry.fields["maintitle"]
    if not entry.get(title):
        entry.fields[title] = main
    elif entry.lacks("series") and style.prints(entry.type, "series", volume="2"):
        entry.fields["series"] = main
    else:
        entry.fields[title] = f"{main}: {entry.fields[title]}"


@rule(
    Trigger(["version"]),
    OTHER_TYPE,
    level=RepairLevel.FULL,
    problem="the style has no place for these details in this type of entry",
    advice="write them in howpublished or note",
)
def version_and_publisher(entry: Draft, style: StyleProbe) -> None:
    """Details that would be lost when an entry becomes a ``@misc`` go into ``howpublished``: its
    publisher or organization, a patent's number, a periodical's volume, number and editors, and
    the ``version`` of a program or data set.
    """
    parts = [*_version(entry, style)]
    if entry.type == "misc" != entry.original.type:
        parts += _details_of_former_type(entry, style)
    if parts:
        target = "howpublished" if style.prints(entry.type, "howpublished") else "note"
        entry.append(target, ", ".join(parts), ", ")


@rule(
    Trigger(["pubstate", "addendum", "translator", "eventtitle", "issuetitle"]),
    level=RepairLevel.FULL,
    problem=_NOT_PRINTED,
    advice="write it in note",
)
def addendum(entry: Draft, style: StyleProbe) -> None:
    """``addendum``, and a ``pubstate`` such as ``inpress``, join the ``note`` unless it says the
    same. In an entry for biblatex, so do ``translator``, ``issuetitle`` and a talk's
    ``eventtitle``.
    """
    for name, text in _additions_to_note(entry):
        if not (style.prints(entry.type, name) or entry.mentions(text, "note", "year", "journal")):
            if name != "pubstate":  # A style may sort by it.
                del entry.fields[name]
            entry.append("note", text)


def _fill(entry: Draft, style: StyleProbe, aliases: Sequence[_Alias]) -> None:
    for name, classic, types, level in aliases:
        value = entry.fields.get(name) if level <= entry.level else None
        if not value or classic not in style.fields or (types and entry.type not in types):
            continue
        if classic in ("booktitle", "journal") and entry.parent and name != "journaltitle":
            continue
        if entry.lacks(classic) and not style.prints(entry.type, name, **{classic: ""}):
            is_arxiv = name == "eprinttype" and value.lower() == "arxiv"
            entry.fields[classic] = "arXiv" if is_arxiv else value
            entry.explain(
                f"the style prints {classic} and not {name}", f"rename {name} to {classic}"
            )


def _version(entry: Draft, style: StyleProbe) -> Iterator[str]:
    version, written_type = entry.get("version"), entry.original.type
    has_versions = written_type in (*PROGRAMS, *DATA_SETS, "misc") or (
        written_type == "manual" and entry.is_biblatex
    )
    if not (version and has_versions) or style.prints(entry.type, "version"):
        return
    text = " ".join(map(entry.get, ("title", "note", "howpublished"))).replace("\\", "")
    unescaped = version.replace("\\", "")
    if not re.search(rf"(?<![\d.]){re.escape(unescaped)}(?!\.?\d)", text):
        yield version if ungrouped(version).lower().startswith("version") else f"Version {version}"


def _details_of_former_type(entry: Draft, style: StyleProbe) -> Iterator[str]:
    """Yield the details that the style leaves out because the entry is now a ``@misc``."""

    def lost(name: str) -> str:
        # Some styles print the editors only in place of the authors.
        beside = {} if entry.get("author") else {"author": ""}
        is_lost = entry.get(name) and not style.prints("misc", name, **beside)
        return entry.get(name) if is_lost else ""

    written_type = entry.original.type
    if written_type in ("patent", "standard") and entry.get("number"):
        yield f"{entry.get('type') or written_type.title()} {entry.get('number')}"
    if written_type == "periodical":
        yield from (f"{name.title()}~{lost(name)}" for name in ("volume", "number") if lost(name))
        if editors := lost("editor"):
            yield f"edited by {_spelled_out(editors)}"
    sources = [name for name in ("publisher", "organization", "institution") if entry.get(name)]
    if sources and all(map(lost, sources)):
        yield entry.get(*sources)


def _additions_to_note(entry: Draft) -> Iterator[tuple[str, str]]:
    """Yield the fields that belong in the note, each with the text to print for it."""
    if entry.is_biblatex:
        if entry.get("eventtitle") and entry.type in ("unpublished", "misc"):
            yield "eventtitle", ", ".join(filter(None, map(entry.get, ("eventtitle", "venue"))))
        if issue := entry.get("issuetitle"):
            yield "issuetitle", f"Issue: {issue}"
        if translators := entry.get("translator"):
            yield "translator", f"Translated by {_spelled_out(translators)}"
    state = entry.get("pubstate")
    # Zotero marks every preprint as prepublished, which its arXiv number already shows.
    if state and not (state == "prepublished" and entry.get("eprint")) and state != "published":
        yield "pubstate", _PUBLICATION_STATES.get(state.lower(), state)
    if text := entry.get("addendum"):
        yield "addendum", text


def _spelled_out(names: str) -> str:
    """Return a list of names as running text."""
    people = [format_name(name, "{ff }{vv }{ll}{, jj}") for name in read_names(names).names]
    if read_names(names).ending:
        return f"{', '.join(people)} et~al."
    return (
        " and ".join(people) if len(people) < 3 else f"{', '.join(people[:-1])}, and {people[-1]}"
    )
