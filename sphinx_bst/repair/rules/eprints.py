"""Rules for the ``eprint`` field, which many styles take for an arXiv number."""

from __future__ import annotations

from sphinx_bst.repair.braces import ungrouped
from sphinx_bst.repair.draft import Draft, RepairLevel
from sphinx_bst.repair.identifiers import bare_arxiv_number
from sphinx_bst.repair.probing import MARK, StyleProbe
from sphinx_bst.repair.rule import rule
from sphinx_bst.repair.triggers import Trigger

_HAS_EPRINT = Trigger(["eprint"])


@rule(
    _HAS_EPRINT,
    level=RepairLevel.FULL,
    problem="the style expects a bare arXiv number",
    advice="write only the number",
)
def arxiv_number(entry: Draft, style: StyleProbe) -> None:
    """An ``eprint`` such as ``arXiv:2101.00001 [cs]``, or its URL at arXiv, is reduced to the
    number if the style would otherwise make a broken link.
    """
    written = entry.get("eprint")
    number = bare_arxiv_number(written)
    if number not in ("", written) and _takes_eprint_for_arxiv(entry, style):
        entry.fields["eprint"] = number


@rule(
    _HAS_EPRINT,
    level=RepairLevel.FULL,
    problem="the style would take this eprint for an arXiv number",
    advice="write it in url or note",
)
def foreign_eprint(entry: Draft, style: StyleProbe) -> None:
    """An ``eprint`` that is a publisher's URL, or a number in another archive, is hidden from a
    style that would link it to arXiv. A URL fills an empty ``url``. A number joins the ``note``.
    """
    written = entry.get("eprint")
    archive = ungrouped(entry.get("archiveprefix", "eprinttype"))
    is_foreign = "://" in written or archive.lower() not in ("", "arxiv")
    # REVTeX's styles take the URL of another archive from the field "archive".
    if not (written and is_foreign) or bare_arxiv_number(written) or entry.get("archive"):
        return
    if _takes_eprint_for_arxiv(entry, style):
        del entry.fields["eprint"]
        if "://" not in written:
            entry.append("note", f"{{{archive}}}:{written}")
        elif entry.lacks("url") and entry.lacks("doi"):
            entry.fields["url"] = written


def _takes_eprint_for_arxiv(entry: Draft, style: StyleProbe) -> bool:
    if "eprint" not in style.fields:
        return False
    fields = {"eprint": MARK}
    for name in ("archiveprefix", "eprinttype"):
        if archive := entry.get(name):
            fields[name] = "arXiv" if archive.lower() == "arxiv" else "other"
    printed = style.printed(entry.type, fields)
    shown = " ".join([printed.text, *printed.links]).lower()
    return f"arxiv.org/abs/{MARK}" in shown or f"arxiv:{MARK}" in shown
