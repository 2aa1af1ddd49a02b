"""Merging entries into the text of a database by key. All other text stays as it is."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from sphinx_bst.core.limits import Limits
from sphinx_bst.core.text import Source
from sphinx_bst.database.items import Item
from sphinx_bst.database.parser import parse


class MergeError(Exception):
    """The merge would lose something, or damage the database. The message says why."""

    def __init__(self, problem: str, item: Item) -> None:
        super().__init__(problem)
        #: The new item that cannot be merged.
        self.item = item


class OwnText(NamedTuple):
    """What earlier merges have put into an entry, and a later one may therefore drop."""

    #: The words of each value that a merge has added or changed.
    fields: Mapping[str, list[str]]
    #: The words of the whole entry, if it has nothing from anyone else.
    words: list[str] | None = None


class Merged(NamedTuple):
    """A database after a merge. Each list has phrases such as ``reed2011 (year)``."""

    text: str
    added: list[str]
    updated: list[str]
    #: For the next merge, by `name_of`.
    own: dict[str, OwnText]


def name_of(item: Item) -> str:
    """Return what an item has in common with those that it replaces, and with no other."""
    if item.type == "string":
        return f"@string {item.key.lower()}"
    return item.key.lower() if item.is_entry and item.key else f"@{''.join(item.text.split())}"


def merge(
    database: Source, items: Sequence[Item], own: Mapping[str, OwnText], limits: Limits
) -> Merged:
    """Return `database` with `items`, each in the place of the item with its key, or else added.

    :param own: The `Merged.own` of the caller's last merge into this database.
    :raises MergeError: If any other field or comment would be dropped, or an item is incomplete.
    """
    text = database.text
    newline = "\r\n" if "\r\n" in text else "\r" if "\r" in text and "\n" not in text else "\n"
    old_items = [item for item in parse(database, limits) if not item.is_commented]
    # BibTeX uses the first entry that has a key, and the last definition of an abbreviation.
    existing = {name_of(item): item for item in reversed(old_items)}
    existing |= {name_of(item): item for item in old_items if item.is_command}
    new_items = dict(_by_name(items))
    result = Merged("", [], [], dict(own))
    replacements: list[tuple[int, int, str]] = []
    additions: list[tuple[int, Item]] = []
    for name, item in new_items.items():
        old = existing.get(name)
        if old is None:
            # BibTeX finds a parent only after its children.
            parent = existing.get(item.fields.get("crossref", "").strip('{}" ').lower())
            additions.append((parent.start if parent else len(text), item))
            result.added.append(_label(item))
            result.own[name] = OwnText(values_of(item), item.text.split())
        elif old.text.split() != item.text.split():
            result.own[name] = _replace(old, item, own.get(name, OwnText({})))
            replacements.append((old.start, old.end, item.text.replace("\n", newline)))
            result.updated.append(_label(item) + _differences(old, item))
    starts = [start for start, *_ in replacements] + [start for start, _ in additions]
    first_change = min(starts, default=len(text))
    appended = []
    for position, item in additions:
        # An abbreviation must be defined before the entries that use it.
        position = first_change if item.is_command else position
        written = item.text.replace("\n", newline)
        if position == len(text):
            appended.append(written + newline)
            continue
        # A comment above an entry stays with it, and so does one after an entry on its line.
        previous_end = max((old.end for old in old_items if old.end <= position), default=0)
        if previous_end and not text[previous_end:position].partition("\n")[0].strip():
            replacements.append((previous_end, previous_end, newline * 2 + written))
        else:
            replacements.append((position, position, written + newline * 2))
    pieces, position = [], 0
    for start, end, written in sorted(replacements, key=lambda edit: edit[:2]):
        pieces += [text[position:start], written]
        position = end
    merged = "".join([*pieces, text[position:]])
    if appended and merged.strip("\ufeff") and not merged.endswith(newline * 2):
        merged += newline if merged.endswith(newline) else newline * 2
    merged += newline.join(appended)
    _verify(Source(database.name, merged), new_items, limits)
    return result._replace(text=merged)


def _by_name(items: Sequence[Item]) -> Iterator[tuple[str, Item]]:
    seen = set()
    for item in items:
        name = name_of(item)
        if item.is_entry and not item.key:
            raise MergeError("this entry has no key", item)
        if item.text.count("{") != item.text.count("}") or item.text[-1] not in "})":
            raise MergeError(f"the braces of {_label(item)} do not match", item)
        if name in seen and item.is_entry:
            raise MergeError(f"two entries have the key {item.key}", item)
        seen.add(name)
        yield name, item


def _replace(old: Item, new: Item, own: OwnText) -> OwnText:
    """Check that `new` may take the place of `old`, and return what of it is the caller's."""
    before, after = values_of(old), values_of(new)
    if own.words == old.text.split():
        return OwnText(after, new.text.split())
    where = f"{_label(old)} at {old.source.name}:{old.line}"
    others = {name: value for name, value in before.items() if own.fields.get(name) != value}
    if lost := [name for name in others if name not in after]:
        fields = f"field{'s' * (len(lost) > 1)} {', '.join(lost)}"
        raise MergeError(f"{where} would lose its {fields}; add that here, or edit the file", new)
    names = [name.lower() for name, _ in old.pieces if name]
    if old.problems or len(names) > len(set(names)):
        problem = f"{where} has a comment, a repeated field or a syntax error, whose text would be"
        raise MergeError(f"{problem} lost; edit the file", new)
    return OwnText({name: value for name, value in after.items() if others.get(name) != value})


def values_of(item: Item) -> dict[str, list[str]]:
    """Return the words of each value, so that line ends and indentation make no difference."""
    return {name: value.split() for name, value in item.fields.items()}


def _verify(merged: Source, items: Mapping[str, Item], limits: Limits) -> None:
    """Check that no text around an item, such as an open ``@comment``, has swallowed it."""
    others = (item for item in parse(merged, limits) if name_of(item) in items)
    found = {tuple(item.text.split()) for item in others if not item.is_commented}
    for item in items.values():
        if tuple(item.text.split()) not in found:
            problem = f"{_label(item)} could not be read back; correct the syntax of {merged.name}"
            raise MergeError(problem, item)


def _differences(old: Item, new: Item) -> str:
    before, after = values_of(old), values_of(new)
    names = ["type"] if old.type != new.type else []
    for name in {**after, **before} if new.is_entry else ():
        if before.get(name) != after.get(name):
            names.append(name if name in after else f"without {name}")
    return f" ({', '.join(names)})" if names else ""


def _label(item: Item) -> str:
    return item.key if item.is_entry else f"@{item.type} {item.key}".rstrip()
