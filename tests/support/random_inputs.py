"""Random styles, databases and .aux files. Each function takes a seeded `random.Random`."""

# ruff: noqa: SIM905

WORDS = [
    *"Ada ada van de La X y Jr. d'Arc 2nd é É Ölz".split(),
    *r"{\"O}z {\'e}l {\ss} {\AA}s {\aa} {\o}{\L} {\i} {\OE}x {\relax Ch}r {\v c} \'E \o".split(),
    *r"{de} {A} {A,b} {} {\} {{\'e}} {a{B}} {\1a} x{\'E} {\em a{B}c}".split(),
    "{X and Y}",
    "{\\ss x}",
    "{\\j  a\\ae b\\AE\\q Q}",
]
JAPANESE_WORDS = [
    *"佐藤 花 かな 𠮷田 Ｆ ｱ 한 Ж あa {森} 。 ． ？ ・ ， 、 ， 、".split(),
    *["\N{IDEOGRAPHIC SPACE}"] * 3,
    "{山\N{IDEOGRAPHIC SPACE}田，川}",
    "{\\bf 林}",
]
NAME_JOINTS = [*[" "] * 8, *"-~,", ", ", ", ", " - ", "  ", "\t", " and ", " AND ", "", "-,"]
TEXT_JOINTS = [*[" "] * 4, *"-~.?!:", "", "", ": ", ":  ", "\t", "\\", "\\ "]
PATTERN_PARTS = "ff f vv v ll l jj j FF L fF".split()
PATTERN_TEXTS = [*[""] * 6, *"~~., -", "~~", ", ", ".~", "{}", "{x}", "{\\'e}", "12", "{a}~"]

PRELUDE = """
ENTRY {title note year} {count} {label}
INTEGERS {i j} STRINGS {s t}
FUNCTION {show} {"[" swap$ * "]" * write$ newline$}
FUNCTION {number} {int.to.str$ show}
FUNCTION {misc} {}
"""


def _joined(random, words, joints, faults):
    pieces = [random.choice(joints) if random.random() < 0.15 else ""]
    for _ in range(random.randrange(7)):
        pieces += random.choice(words), random.choice(joints)
        if random.random() < faults:
            pieces.append(random.choice(["{", "}", "{\\", "{\\o"]))
    return "".join(pieces[: -1 if random.random() < 0.7 else None])


def _literal(text):
    """A style's string cannot hold a double quote."""
    first, *others = text.split('"')
    return f'"{first}"' + "".join(f' quote$ * "{other}" *' for other in others)


def _pattern(random):
    def group():
        between = random.choice(["", "", "", "{}", "{-}", "{ }", "{~}"])
        part = random.choice(PATTERN_PARTS) if random.random() < 0.95 else random.choice(["", "fl"])
        before, after = random.choices(PATTERN_TEXTS, k=2)
        return f"{{{before}{part}{between}{after}}}" + random.choice([*[""] * 20, *" ~x}{"])

    return "".join(group() for _ in range(random.randint(1, 4)))


def _style_of(calls):
    functions = (f"FUNCTION {{f{n}}} {{{call}}} EXECUTE {{f{n}}}\n" for n, call in enumerate(calls))
    return f"{PRELUDE}READ\n{''.join(functions)}"


def name_style(random, words=WORDS):
    def call():
        names = _literal(_joined(random, words, NAME_JOINTS, faults=0.01))
        number = random.choice([1, 1, 1, 1, 1, 1, 2, 2, 3, 0, -1])
        return f'{names} num.names$ number {names} #{number} "{_pattern(random)}" format.name$ show'

    return _style_of(call() for _ in range(150))


def string_style(random, words=WORDS):
    def call():
        text = _literal(_joined(random, words, TEXT_JOINTS, faults=0.05))
        a, b = random.randint(-12, 12), random.randint(-1, 12)
        uses = [
            *(f'"{mode}" change.case$ show' for mode in [*"tttTlu", "x", ""]),
            *("purify$ show", "add.period$ show", "text.length$ number", "width$ number"),
            *(f"#{b} text.prefix$ show", f"#{a} #{b} substring$ show", "empty$ number"),
            f"#{a} 'i := #{b} 'j := i j substring$ show",
            f"#{a} global.max$ substring$ show",
            f"#{a} #1 substring$ chr.to.int$ duplicate$ number int.to.chr$ show",
        ]
        return "\n".join(f"{text} {use}" for use in random.sample(uses, 4))

    return _style_of(call() for _ in range(100))


def writing_style(random, letters="x"):
    def call():
        lengths = [1, 1, 2, 3, 5, 20, 40, 76, 77, 78, 79, 80, 81, 170]
        pieces = (
            random.choice(
                [
                    random.choice(letters) * random.choice(lengths),
                    " " * random.choice([1, 1, 2, 3, 80]),
                ]
            )
            + random.choice(["", "", " ", "\t", "  y"])
            for _ in range(random.randrange(9))
        )
        return "\n".join(f'"{piece}" write$' for piece in pieces) + " newline$" * random.randint(
            0, 2
        )

    return _style_of(call() for _ in range(100))


_INTEGERS = "#0 #1 #1 #2 #-1 #2147483647 i j count".split()
_STRINGS = ['""', '" "', '"a"', '"Bo Li and c"', *"s t label title note year cite$ type$".split()]
_FROM_INTEGERS = ["+", "-", "<", ">", "="]
_ANY_WORD = [
    *_INTEGERS,
    *_STRINGS,
    *_FROM_INTEGERS,
    *"* := add.period$ change.case$ chr.to.int$ empty$ format.name$ if$ int.to.chr$".split(),
    *"int.to.str$ missing$ newline$ num.names$ preamble$ purify$ quote$ skip$ substring$".split(),
    *"text.length$ text.prefix$ top$ warning$ width$ write$ show number call.type$".split(),
    *["duplicate$", "swap$", "pop$"] * 4,
    *"'s 'i 'label 'count 'title 'skip$ 'show sort.key$ entry.max$".split(),
    *(f"'{name} :=" for name in "s t i j label count title sort.key$".split()),
]


class _Programmer:
    """Writes code that is well typed, but for a share of words chosen blindly."""

    def __init__(self, random):
        self.random = random
        self.blindness = random.choice([0, 0.02, 0.1, 0.4])
        self.functions = {"integer": [], "string": [], "statement": [], "filter": []}
        self.loops = 0

    def code(self, kind, depth):
        random = self.random
        if random.random() < self.blindness:
            return " ".join(random.choices(_ANY_WORD, k=random.randrange(4)))
        if self.functions[kind] and random.random() < 0.15:
            return random.choice(self.functions[kind])
        leaves, branches = _FORMS[kind]
        words = random.choice(branches if depth > 0 and random.random() < 0.85 else leaves).split(
            " "
        )
        if "LOOP" in words:
            self.loops += 1
        counter = f"k{self.loops}"
        holes = {"I": "integer", "S": "string", "DO": "statement", "F": "filter"}
        code = (self.code(holes[word], depth - 1) if word in holes else word for word in words)
        return " ".join(code).replace("LOOP", "#2 'K :=").replace("K", counter)


_CONDITION = "K #1 - 'K := K #0 < {#0} {#1} if$"
_FORMS = {
    "integer": (
        _INTEGERS,
        [
            *(f"I I {operator}" for operator in _FROM_INTEGERS),
            *("S S =", "S empty$", "title missing$", "S text.length$", "I { I } { I } if$"),
            *("I {#0} {#1} if$", "I I 'skip$ {pop$ #0} if$", "I I {pop$ #1} 'skip$ if$"),
            *("I DO", "I duplicate$ +", "I I swap$ -"),
        ],
    ),
    "string": (
        _STRINGS,
        ["S S *", "S F", "S F", "I int.to.str$", "I { S } { S } if$", "S DO", "S S swap$ *"],
    ),
    "filter": (
        ["skip$", "add.period$", "purify$", '"u" change.case$', "#2 #3 substring$"],
        [
            *("F F", "S *", "I I substring$", "duplicate$ empty$ { pop$ S } { F } if$"),
            *("'s := DO s", "duplicate$ 't := F", "I { F } { F } swap$ if$"),
            f"LOOP {{ {_CONDITION} }} {{ F }} while$",
            f"LOOP {{ F {_CONDITION} }} {{ DO }} while$",
        ],
    ),
    "statement": (
        ["skip$", "s show", "i number", "label show", "count number"],
        [
            *("S show", "I number", "DO DO", "DO DO", "I { DO } { DO } if$"),
            *(f"S '{name} :=" for name in ("s", "t", "label", "sort.key$")),
            *(f"I '{name} :=" for name in ("i", "j", "count")),
            "'s S swap$ :=",
            f"LOOP {{ {_CONDITION} }} {{ DO }} while$",
            f"LOOP {{ DO }} {{ {_CONDITION} }} swap$ while$",
            f"S S S LOOP {{ {_CONDITION} }} {{ show }} while$ show",
            f"LOOP {{ {_CONDITION} }} {{ S }} while$ * show",
        ],
    ),
}


def stack_program(random, functions=14):
    programmer = _Programmer(random)
    definitions, commands = [], []
    for number in range(functions):
        kind = random.choice([*programmer.functions, "statement"])
        definitions.append(f"FUNCTION {{f{number}}} {{\n{programmer.code(kind, 4)}\n}}\n")
        programmer.functions[kind].append(f"f{number}")
        ending = {"statement": "", "integer": "number"}.get(kind, "show")
        start = "title" if kind == "filter" else ""
        definitions.append(f"FUNCTION {{g{number}}} {{{start} f{number} {ending}}}\n")
        verb = random.choice(["ITERATE", "ITERATE", "SORT REVERSE", "EXECUTE"])
        commands.append(f"{verb} {{g{number}}}\n")
    counters = " ".join(f"k{number}" for number in range(programmer.loops + 1))
    return f"{PRELUDE}INTEGERS {{{counters}}}\n{''.join(definitions)}READ\n{''.join(commands)}"


PROGRAM_DATABASE = (
    '@misc{a, title = "Ash", year = 2001}\n@odd{b, note = {}}\n@misc{c, title = "x"}\n'
)

#: Writes all that the reader has made of a database.
DUMPING_STYLE = f"""{PRELUDE}
MACRO {{jan}} {{"January"}}

FUNCTION {{field}} {{duplicate$ missing$ {{pop$ "none"}} 'skip$ if$ show}}

FUNCTION {{dump}} {{cite$ show type$ show title field note field year field crossref field}}

FUNCTION {{start}} {{preamble$ show}}

READ

EXECUTE {{start}}

ITERATE {{dump}}
"""

_KEYS = ["a", "b", "c", "d", "e", "A", "B", "f)", "é", "g:1"]
_VALUES = [
    *"{Ash} {} {a{b}c} 12 jan JAN own OWN nobody".split(),
    *(
        '" x  y "',
        '"q{"}q"',
        "{ a\n\tb }",
        '{x"y}',
        "{a@b.c}",
        "{{{{{{{deep}}}}}}}",
        "{\n@misc{z,}}",
    ),
]


def database(random):
    def value():
        return " # ".join(random.choices(_VALUES, k=random.choice([1, 1, 1, 1, 2, 3])))

    def field():
        if random.random() < 0.25:
            return f"crossref = {{{random.choice(_KEYS)}}}"
        return f"{random.choice(['title', 'Title', 'note', 'year', 'other', 'x-y'])} = {value()}"

    def command():
        kind = random.choice([*["misc"] * 6, "MISC", "odd", "string", "preamble", "comment"])
        body = {"string": f"own = {value()}", "preamble": value()}.get(kind) or ",\n  ".join(
            [random.choice(_KEYS), *(field() for _ in range(random.randrange(4)))]
        ) + random.choice(["", ","])
        opener, closer = random.choice(["{}", "{}", "{}", "()", (" { ", " }")])
        return f"@{kind}{opener}{body}{closer}" + random.choice(
            ["\n", "\n", "\n\n", " ", "\n% c\n"]
        )

    return "".join(command() for _ in range(random.randint(1, 9)))


def aux(random):
    keys = [*_KEYS[:5], *_KEYS, "*", "*"]
    lists = (random.choices(keys, k=random.randint(1, 3)) for _ in range(random.randint(1, 3)))
    citations = "".join(f"\\citation{{{','.join(cited)}}}\n" for cited in lists)
    return f"\\relax\n{citations}\\bibdata{{refs}}\n\\bibstyle{{style}}\n"


def mutated(random, text, edits=3):
    """`text` with a few characters dropped, added or moved."""
    additions = [*'{}{}""@#,=()%\'\\ \t\n0a*é', "\n\n", "\r\n", "\x1b", "\x7f"]
    for _ in range(random.randint(1, edits)):
        at, source = random.randint(0, len(text)), random.randint(0, len(text))
        added = random.choice(["", random.choice(additions), text[source : source + 9]])
        text = text[:at] + added + text[at + random.choice([0, 1, 1, 5]) :]
    return text
