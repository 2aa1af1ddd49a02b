r"""The commands of amsrefs: ``\bib``, its abbreviations, and the labels of the entries."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

from sphinx_bst.core.document import Entry, plain_text, suffix_letters
from sphinx_bst.tex.commands.amsrefs.fields import Fields, Tokens, remember
from sphinx_bst.tex.commands.amsrefs.layout import entry_text, enumeration
from sphinx_bst.tex.commands.entries import begin_entry, read_key
from sphinx_bst.tex.commands.lists import split
from sphinx_bst.tex.labels import author_year
from sphinx_bst.tex.meanings import Commands
from sphinx_bst.tex.tokens import ordinary
from sphinx_bst.tex.typesetter import Typesetter

COMMANDS = Commands()


@COMMANDS.command(r"\bib")
def bib(tex: Typesetter) -> None:
    r"""Print an entry. ``\bib*`` only stores it, so that other entries can refer to it."""
    is_hidden = tex.accept("*")
    key, entry_type, tokens = read_key(tex), tex.name_argument().lower(), tex.argument()
    remember(tex, "entry", key, tokens)
    if is_hidden:
        tex.page.entries_begun += 1
        return
    entry = begin_entry(tex, key)
    fields = Fields(tex, tokens)
    fields.inherit()
    names = fields.every("author") or fields.every("editor") or fields.every("translator")
    surnames = [split(tex, name, ",")[0] for name in names]
    year = ordinary(tex.text_of(fields["date"])[:4])
    short = [*surnames[0], *ordinary(" et al.")] if len(names) > 2 else enumeration(surnames)
    entry.author_year = author_year(tex, short, enumeration(surnames), year)
    if label := fields["label"] or _label(tex, surnames, year):
        entry.label = tex.inlines(label)
    tex.push(entry_text(fields, entry_type))


@COMMANDS.command(r"\@amsrefs@abbreviation")
def abbreviation(tex: Typesetter) -> None:
    r"""``\@amsrefs@abbreviation{kind}{key}{value}`` lets `key` stand for `value` in a field."""
    remember(tex, tex.name_argument(), tex.name_argument(), tex.argument())


def _label(tex: Typesetter, surnames: list[Tokens], year: Tokens) -> Tokens:
    """Return the label in the scheme that an option of the package selects."""
    scheme = tex.text_of([r"\@amsrefs@labels"])
    if scheme == "author-year":
        return []
    if scheme == "numeric" or not surnames:
        return [tex.page.next_number()]
    names = [re.findall(r"\w+", plain_text(tex.inlines(surname))) for surname in surnames]
    initials = ["".join(word[0] for word in name) for name in names if name != ["others"]]
    if len(initials) > 4 or len(initials) < len(names):
        letters = [*ordinary("".join(initials[:3])), r"\textsuperscript", "+"]
    elif scheme == "alphabetic" and len(names) == len(names[0]) == 1:
        letters = ordinary(names[0][0][:3])
    else:
        letters = ordinary("".join(initials))
    return letters + ordinary("".join(year)[2:]) if scheme == "alphabetic" else letters


@COMMANDS.command(r"\endbiblist")
def end_of_list(tex: Typesetter) -> None:
    """Add a letter to labels that are equal."""
    tex.end_entry()
    content = tex.page.content
    tex.budget.spend(len(content) // 8)
    labels = {n: part.label for n, part in enumerate(content) if isinstance(part, Entry)}
    totals, seen = Counter(labels.values()), Counter[object]()
    for index, label in labels.items():
        if label and totals[label] > 1 and isinstance(entry := content[index], Entry):
            letter = suffix_letters(seen[label] + 1)
            *front, last = label
            ending = (last + letter,) if isinstance(last, str) else (last, letter)
            content[index] = replace(entry, label=(*front, *ending))
            seen[label] += 1
