"""Seeded properties: repair changes no valid value, and repairing twice equals repairing once."""

import random

import pytest

from sphinx_bst.repair.rules import CONSULTED_FIELDS
from tests.support.repair_cases import SAMPLES, catalog_of, mutated

GIVEN = [
    *("Ada", "Luc Henri", "A.", "A. B.", "A.~B.", "J.-P.", "Ada B.", "J. Luc", "Jean-Luc", "AB"),
    *(r"J{\"o}rg", r"{\'E}loi", "Éloi", "Żaneta", "Иван", "Al", "Yu", "Mary Ann", "{Ch}ris"),
]
VON = ["", "", "", "van", "van der", "de la", "ter", "von und zu", "d'", "al", "{\\relax de}"]
SURNAMES = [
    *("Quill", "Reed-Marsh", "O'Fen", "McSilt", "Ng", "Li", "{Ortega y Reed}", "Öyen", "Łuk"),
    *(r"M{\"u}ller", r"{\v{S}}imon", "Петров", "Lloyd Orme", "St. Clair", "King", "Church"),
]
SUFFIXES = ["Jr.", "Sr.", "II", "III", "IV", "the Younger", "le Jeune", "2nd Baronet", "Third Earl"]
ORGANISATIONS = ["{Fen Works, Inc.}", r"{Marsh, Reed \& Sons}", "{Mud and Silt Trust}", "NASA"]

ATOMS = [*"xyNR25", r"\alpha ", r"\Lambda ", r"\ell ", r"\infty ", "10", r"\%", r"\$", r"\#"]
OPERATORS = ["+", " - ", "=", "<", " > ", r"\times ", r" \le ", "/", ", ", " ", r"\,"]
WORDS = ["tides", "of", "ponds,", "in 5", "(mud)", "and", "2-fold", r"\$5", r"40\%", "silt:"]

HOSTS = ["example.org", "www.example.org", "a-b.example.edu:8080", "192.0.2.1", "doi.example.org"]
PATH_PIECES = [*"///.-_~+,;:=@!*'$&", "%20", "%2F", "(1)", "ab", "C7", "n"]


def valid_name(chance):
    """Return a name in one of BibTeX's three forms, or an organisation."""
    given, suffix = chance.choice(GIVEN), chance.choice(SUFFIXES)
    surname = f"{chance.choice(VON)} {chance.choice(SURNAMES)}".strip()
    forms = [f"{given} {surname}", f"{surname}, {given}", f"{surname}, {suffix}, {given}"]
    return chance.choice([*forms, *forms, chance.choice(ORGANISATIONS)])


def valid_names(chance):
    names = [valid_name(chance) for _ in range(chance.choice([1, 1, 2, 3, 5]))]
    return " and ".join(names + ["others"] * (chance.random() < 0.1))


def valid_formula(chance, depth=2):
    if depth == 0 or chance.random() < 0.3:
        return chance.choice(ATOMS)
    a, b = (valid_formula(chance, depth - 1) for _ in range(2))
    operation = a + chance.choice(OPERATORS) + b
    scripts = [f"{{{a}}}_{{{b}}}", f"x^{{{b}}}", "H_2", rf"\frac{{{a}}}{{{b}}}"]
    return chance.choice([operation, operation, *scripts, rf"\mathrm{{{a}}}", rf"\{{{a}\}}"])


def valid_text(chance):
    forms = ["${}$", "${}$", "$ {} $", "{{${}$}}", r"\({}\)", r"\ensuremath{{{}}}"]
    parts = chance.choices(WORDS, k=3)
    parts += [chance.choice(forms).format(valid_formula(chance)) for _ in range(2)]
    chance.shuffle(parts)
    return " ".join(" ".join(parts).split())


def valid_url(chance):
    path, query = ("".join(chance.choices(PATH_PIECES, k=chance.randrange(8))) for _ in range(2))
    ending = chance.choice(["", "", f"?q={query}", f"?a=1&b=2#{query}"])
    return f"{chance.choice(['http', 'https', 'ftp'])}://{chance.choice(HOSTS)}/{path}{ending}"


def valid_doi(chance):
    pieces = [*"/.-_:;#+", "(1)", "<2::A>", "ab", "C7"]
    return f"10.{chance.randrange(1000, 99999)}/x{''.join(chance.choices(pieces, k=4))}1"


def repaired(text, style):
    database = catalog_of(text, style)
    return database.select(list(database.keys))


def as_text(database):
    def written(record):
        # Other fields are read only if an entry borrows from another.
        kept = [name for name in record.fields if name in CONSULTED_FIELDS]
        fields = "".join(f", {name}={{{record.fields[name]}}}" for name in kept)
        # At the start of an entry, a=b would be taken for a field.
        return f"@{record.type}{{{record.key.replace('=', '')}{fields}}}\n"

    return "".join(map(written, database.records))


@pytest.mark.parametrize(
    ("field", "generate"),
    [
        ("author", valid_names),
        ("note", valid_text),
        ("title", valid_text),
        ("url", valid_url),
        ("note", lambda chance: rf"\url{{{valid_url(chance)}}}"),
        ("doi", valid_doi),
    ],
)
def test_valid_values_come_through_unchanged(field, generate):
    chance = random.Random(1)
    values = [generate(chance) for _ in range(3000)]
    # Each entry has its own year, and a book's title keeps its case.
    text = "".join(
        f"@book{{k{n}, year={n}, publisher={{P}}, {field}={{{value}}}}}\n"
        for n, value in enumerate(values)
    )
    database = repaired(text, "plain-web")
    results = [record.fields[field] for record in database.records]
    assert [pair for pair in zip(values, results, strict=True) if pair[0] != pair[1]] == []
    # "Lloyd Orme, Mary Ann" may be two people.
    shown = [d.message for d in database.diagnostics if d.severity != "note"]
    assert [message for message in shown if "Lloyd Orme, " not in message] == []


@pytest.mark.parametrize("style", ["plain", "plain-web", "authoryear-web"])
def test_repairing_twice_equals_repairing_once(style):
    chance = random.Random(1)
    for text in SAMPLES + [mutated(chance.choice(SAMPLES), chance, edits=2) for _ in range(150)]:
        once = as_text(repaired(text, style))
        assert as_text(repaired(once, style)) == once, text
