"""Seeded databases of invented entries, for finding differences between two styles.

The pools are small, so that entries often tie in their names, years, titles and labels.
"""

import random

TYPES = [
    *("article", "book", "booklet", "conference", "inbook", "incollection", "inproceedings"),
    *("manual", "mastersthesis", "misc", "phdthesis", "proceedings", "techreport", "unpublished"),
    "unknown",
]
MODERN_TYPES = ["online", "electronic", "www", "software", "dataset"]

PEOPLE = [
    "Ada Quill",
    "Quill, Ada",
    "Quill, A.",
    "Quill, Ada Bo",
    "Quill, Abe",
    "Quill, Jr., Ada",
    "Quill, III, Ada",
    "Ada Quill-Reed",
    "Quill Ada, Bo",
    "Quill, Ada-Bo",
    "Quill",
    "QUILL, Ada",
    "Ida ter Plas",
    "Ida van der Plas",
    "Terplas, Ida",
    "Li X",
    "Bo Ng",
    "Et Al",
    r"{\"O}yen, {\'E}loi",
    r"Oyen, Eloi",
    r"{\AA}s, J.~R.",
    "O'Reed, Bo",
    "{The Fen and Pond Society}",
    "others",
]

VALUES = {
    "address": ["Ely", "Fen End, U.K."],
    "booktitle": ["Ponds of the North", "Why Mud?"],
    "chapter": ["7", "12", "123", "IV.2"],
    "edition": ["Second", "third", "2nd Revised", "{IEEE} Special"],
    "howpublished": ["Handed out", "by post!"],
    "institution": ["Fen Lab", "Pond Inst."],
    "journal": ["Pond Letters", "J. Mud Res."],
    "key": ["Quill", "fen", "The Key", r"{\"O}y-1", "Q"],
    "month": ["May", "10~June"],
    "note": ["In press", "see {also.}", "Really?"],
    "number": ["3", "33", "TR-7"],
    "organization": ["The Fen Society", "Fen Society", "A Pond Club", "the Quill Co.", "The"],
    "pages": ["7", "e1002", "1-2", "10--20", "3---4", "5,7", "9+", "1 - 2", "1-2, 4--5", "-"],
    "publisher": ["Reed Press", "Mud Inc."],
    "school": ["Fen University"],
    "series": ["Lecture Notes in Mud", "Silt Ser."],
    "title": [
        "Tides",
        "The Tides",
        "A Tide",
        "An Ebb: The {DNA} of Mud",
        "The A Team",
        "A The End",
        "the Ebb",
        "Is It Wet?",
        r"{\"U}ber {\em Mud.}",
        "2 Tides",
    ],
    "type": ["Research Note", "section", "{Ph.D.} Dissertation"],
    "volume": ["5", "12", "123", "{II}"],
    "year": ["1999", "1999", "2099", "2001", "99", "7", r"{\noopsort{a}}1999", "(in press)"],
}

MODERN_VALUES = {
    "archiveprefix": ["arXiv", "ascl"],
    "code": ["https://example.org/a_b#c", "www.example.org"],
    "day": ["3", "21"],
    "doi": ["10.5555/a_b", "https://doi.org/10.5555%2Fx%", "doi:"],
    "eprint": ["2301.01234", "hep-th/9901001", "7", "https://example.org/a.pdf"],
    "eprinttype": ["arxiv", "pubmed"],
    "eventtitle": ["Pond Days"],
    "isbn": ["978-0-00-000000-2"],
    "langid": ["english", "german"],
    "month": ["May", "10~June", "11", "Sept.", "October", "Spring"],
    "origdate": ["1920-03"],
    "pdf": ["papers/a b.pdf"],
    "primaryclass": ["cs.LG"],
    "pubmed": ["123"],
    "pubstate": ["inpress"],
    "translator": ["Pat Pike"],
    "url": ["https://example.org/%2", "www.example.org; http://example.org", "{}"],
    "urldate": ["2020-01-02"],
    "version": ["1.2"],
}


def generate(seed, size=150, modern=False):
    """Return the text of a database. Its last entries are the parents of cross-references."""
    chance = random.Random(seed)
    types = TYPES + MODERN_TYPES if modern else TYPES
    values = VALUES | MODERN_VALUES if modern else VALUES
    parents = [f"parent{number}" for number in range(size // 10)]
    entries = []
    for key in [f"{chance.choice('abQ')}{number}" for number in range(size)] + parents:
        fields = _fields(chance, values)
        if key not in parents and chance.random() < 0.25:
            fields["crossref"] = chance.choice(parents)
        lines = "".join(f",\n  {name} = {{{value}}}" for name, value in fields.items())
        entries.append(f"@{chance.choice(types)}{{{key}{lines}\n}}\n")
    return ('@preamble{"\\def\\noopsort#1{}"}\n' if seed % 2 else "") + "".join(entries)


def _fields(chance, values):
    pools = {"author": [_names(chance)], "editor": [_names(chance)], **values}
    if chance.random() < 0.1:
        pools["editor"] = pools["author"]
    density = chance.choice([0.05, 0.3, 0.6, 0.9])
    return {
        name: "" if chance.random() < 0.04 else chance.choice(pool)
        for name, pool in pools.items()
        if chance.random() < density
    }


def _names(chance):
    if chance.random() < 0.1:
        # So long that the sort key runs out somewhere in the year or the title.
        return " and ".join(["Ada Quill"] * chance.choice([18, 19, 37, 38, 39]))
    return " and ".join(chance.choices(PEOPLE, k=chance.choice([1, 1, 1, 1, 2, 2, 3, 4, 5, 6])))
