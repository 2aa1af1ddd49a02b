"""Which URLs may be linked, what must never be published, and the anchors of entries.

Reference managers leave the paths of a user's own files in a database, and a URL that is copied
from a browser may have a password. `without_private` removes these from any text. It is applied to
the inputs (fields, preambles and ``.bbl`` files), so that no style, message or cache can show them.
"""

import re
from hashlib import sha256
from urllib.parse import quote

from sphinx_bst.core.diagnostics import Code, Diagnostic
from sphinx_bst.core.text import Source

_TRUSTED_SCHEMES = frozenset({"http", "https", "ftp", "mailto"})
_SCHEME = re.compile(r"([^/?#]*):")
_NEEDS_NO_QUOTING = re.compile(r"https?://[A-Za-z0-9/:&+,;=~._-]+")
_LONE_PERCENT = re.compile(r"%(?![0-9A-Fa-f]{2})")
#: A URL may have brackets only around an IPv6 address, and only one fragment.
_PARTS_OF_URL = re.compile(r"(\w+://\[[0-9A-Fa-f:.]+\])?([^#]*)(#?)(.*)", re.DOTALL)
_UNSAFE_IN_ANCHOR = re.compile(r"[^A-Za-z0-9_-]+")

#: All that is private has one of these signs. Most texts have none, so the other patterns are
#: strings, which are compiled on first use.
_SIGN_OF_PRIVATE = re.compile(
    r"""[/:\\=~%] (?: (?<=/) (?: (?<![\w/:\\]/)\S | (?<=HOME/) )
                     | (?<=:) (?: [\\{$] | /(?!/) | //(?:/|file/)
                                | (?i:(?<=file:)|(?<=smb:)|(?<=afp:))\S
                                | \S{0,400}@ )
                     | (?<=\\) (?: \\[\w\\?] | textasciitilde | textbackslash | backslash | ~\{\} )
                     | (?i:(?<=password=)|(?<=passwd=)) | (?<=~)(?<![\w./\\]~)
                     | (?<=%)(?:[A-Z]{4}|3[Aa]/) )""",
    re.VERBOSE,
)
# A path may be typed as it is, or escaped for TeX in several ways.
_BACKSLASH = r"(?:\{\\(?:text)?backslash\}|\\textbackslash(?:\{\}|\s)?|\$\\backslash\$|\\)"
_SEPARATOR = rf"(?:/|{_BACKSLASH}{{1,2}})"
_TILDE = r"(?:~|\\~\{\}|\\textasciitilde(?:\{\}|\s)?|\$\\sim\$)"
_DIRECTORY = r"\w[\w.$-]{0,80}(?:\s{1,3}[\w.()-]{1,40}){0,6}"
_DOCUMENT = r"\.(?i:pdf|docx?|odt|rtf|txt|md|djvu|epub|ps|html?|tex|bib|enl|pptx?|xlsx?|csv|zip)\b"
#: Where users keep their files. A title may well be about /dev/random or /etc/passwd.
_USER_DIRECTORIES = (
    "homes?|[Uu]sers?|root|mnt|media|Volumes|tmp|private|opt|srv|data|scratch|work|workspaces?"
    "|net|nfs|afs|gpfs|lustre|run|storage|sdcard|content|cygdrive|export|projects?|usr/home"
    "|var/(?:folders|home|mobile|tmp|www)"
)
#: TeX's commands also begin with a backslash, so a Windows path needs two steps or a file's name.
_WINDOWS_STEPS = (
    rf"{_DIRECTORY}(?:{_SEPARATOR}\w[\w.-]{{0,200}}(?![\w.-]|\{{(?!\\))|{_DOCUMENT})|Users\b"
)
_START_OF_PATH = rf"""
    (?<![\w.+/-]) (?i:file|smb|afp) (?:\\?:|%3[Aa]) (?!/+(?:\s|$))
        (?={_SEPARATOR}|~|[A-Za-z][:|]/|[A-Za-z]:\\)
  | (?<![\w.+/-]) (?!https?:|ftp:)[a-z-]{{2,20}}://file/
  | (?<![\w\\/]) :?[C-Zc-z] {_BACKSLASH}?: (?: /(?=[^\s/]) | {_SEPARATOR}(?={_WINDOWS_STEPS}) )
  | (?<![^\s{{(<"]) {_BACKSLASH}{{2,4}} (?:\?|\w[\w.$-]{{0,80}})
        {_BACKSLASH}{{1,2}} (?={_WINDOWS_STEPS}|[A-Z]:|\w[\w$-]{{0,80}}\}}?$)
  | (?<![^\s{{(<"]) //[\w-]{{1,80}}/ (?=\w)
  | (?<![^\s{{(<"':=]) (?:{_TILDE}|\{{{_TILDE}\}})
        (?: /(?=[\w.]) | (?:[a-z]\w{{0,30}}/|\\) (?={_WINDOWS_STEPS}) )
  | (?: \\?\$HOME | \\?%(?:USERPROFILE|HOMEPATH|APPDATA)\\?% ) {_SEPARATOR} (?=[\w.])
  | (?<![^\s{{(\[<"'`:;,=|~]) (?<!%\n) (?:run:|:)? /
        (?= (?:{_USER_DIRECTORIES})\d*/[^\s/]
          | (?!pub/|tex-archive/)\w[\w.-]+/\S{{0,300}}{_DOCUMENT} )
"""
#: Where a URL is expected, any absolute path is local.
_ABSOLUTE_PATH = rf"[\s{{]*(?:/(?!/)|~/|[A-Za-z]:(?:/(?!/)|\\)|\\\\\w|{_START_OF_PATH})"
_GROUP = r"\{(?:[^{}]|\{[^{}]{0,300}\}){0,600}\}"
_LINK_COMMAND = rf"""(?x)
    (?: \\urlprefix\s* | \bURL:?\s+ | \[Online\]\.\s+Available:\s+ )?
    \\(?P<name>url|href|path|nolinkurl|burl|verb\*?)\s*
    (?: (?P<group>{_GROUP}) | (?P<fence>[|!+"=]) (?P<fenced>.{{0,600}}?) (?P=fence) )
"""
#: What is not a path, though it may look like one: a formula, and the inside of a URL.
_PUBLIC = r"""
    (?<!\\)\$(?!\\(?:backslash|sim)\$|HOME)[^\s$][^$]{0,300}(?<![\s\\])\$(?![\w\\])
  | (?<!\S)\$\s[^$]{1,300}\s\$ | \\\( .{1,300}? \\\)
  | \b(?i:https?|ftp)://[^\s{};,]*"""
#: A title may be about /var/log or ~/.ssh. It loses only a path to a user's directory or document.
_PERSONAL_PATH = rf"""(?ix)
    {_DOCUMENT} | ^(?:file|smb|afp) | \b(?:homes?|users|volumes|userprofile)\b.+\w"""
_WORD_OF_PATH = rf"(?:\\textbackslash\s|(?![;,]\w+://)[^\s{{}}]|{_GROUP})*"
#: A path may contain spaces and line ends, but no other URL, block or entry.
_NEXT_WORD = rf"(?<!;)(?: | ?\n *)(?![\s%]|\\(?:newblock|bibitem|end)\b|\S*://)({_WORD_OF_PATH})"
_WORDS_IN_DIRECTORY = 5
_WORDS_IN_FILE_NAME = 40
_PUNCTUATION = ".,;:)]>\"'"
#: The user and the password before a host, but not a port; an access token in their place;
#: and a password in a query.
_PASSWORD = r"""(?x)
    (?: (?<=://) | (?:^|(?<=\\url\{)) (?!mailto:) (?=[^\s/@]{1,200}@[\w.-]+/) )
    [^\s/:{}]{0,100} : (?!/|\d*(?:[/?\#}]|$))
    (?:[^\s{}@]|\{[^\s{}@]{0,20}\}){0,100} (?:@[^\s/{}@?]{0,100}){0,3} @(?=[\w\[])
  | (?<=https://) [\w\\-]{20,200} @(?=\w)
  | (?<=[?&]) (?i:password|passwd)= (?:[^\s&\#{}\\]|\\[^&\#])* (?:\\?&)?
"""
#: Marks the place of a path, until the punctuation around it has been removed.
_GAP = "\0"
_AROUND_GAP = (
    (rf"\\(?:texttt|emph|textit)\{{{_GAP}\}}|\{{\\tt {_GAP}\}}", _GAP),
    (rf"[(<\[\"]{_GAP}[)>\]\"]", _GAP),
    (rf"(^|[.,;:]|\\newblock)\s*{_GAP}[.,;]", rf"\1{_GAP}"),
    (rf"[,;:]?\s*{_GAP}$|^{_GAP}\s*|[ ~]?{_GAP}(?![A-Za-z])|{_GAP}", ""),
)
_URL_FIELD = re.compile(r"url(?!date)|link|^(?:doi|eprint|pdf|file)$")


class PrivacyCode(Code):
    """What is kept from readers."""

    PRIVATE_TEXT_LEFT_OUT = (
        "information",
        "A file: URL, a local path or the password in a URL is not printed.",
        "Write a public URL, or move the path to the field file.",
    )


def private_text_left_out(field: str | None, file: str, line: int, key: str | None) -> Diagnostic:
    """Return the diagnostic for a `field` of the entry `key`, or for a line of a ``.bbl``."""
    place = f"{field} in {key}" if field else "this line"
    message = f"{place} has a local path or a password, which is left out; write a public URL"
    return PrivacyCode.PRIVATE_TEXT_LEFT_OUT.diagnostic(message, file, line, key, field)


def trusted_url(url: str) -> str | None:
    """Return `url` as a valid URL in printable ASCII, or None if it may not be linked.

    Trusted URLs are http, https, ftp, mailto or relative. A password is removed, and a local path
    is refused. Every link passes this one check.
    """
    if _NEEDS_NO_QUOTING.fullmatch(url):
        return url
    url = without_private(url.strip())
    scheme, parts = _SCHEME.match(url), _PARTS_OF_URL.fullmatch(_LONE_PERCENT.sub("%25", url))
    if not (url and parts) or (scheme and scheme[1].lower() not in _TRUSTED_SCHEMES):
        return None
    host, path, hash_sign, fragment = parts.groups("")
    path, fragment = (quote(p, "%/:?@!$&'()*+,;=~", errors="replace") for p in (path, fragment))
    return host + path + hash_sign + fragment


def doi_url(doi: str) -> str:
    """Return the URL for a bare DOI, in which ``#``, ``?`` and ``%`` are ordinary characters."""
    return "https://doi.org/" + quote(doi.strip(), safe="/:;(),+=@", errors="replace")


def anchor_for(key: str) -> str:
    """Return an entry's anchor. It depends only on the key, so other edits do not change it."""
    safe = _UNSAFE_IN_ANCHOR.sub("-", key)
    if safe == key:
        return f"cite-{key}"
    digest = sha256(key.encode(errors="backslashreplace")).hexdigest()[:8]
    return f"cite-{name}-{digest}" if (name := safe.strip("-")) else f"cite-{digest}"


def without_private(text: str, *, is_title: bool = False) -> str:
    """Return `text` without ``file:`` URLs, local absolute paths and the passwords of URLs.

    `text` may be plain text or TeX, and its braces stay balanced. A path may be in the form of
    POSIX, Windows or UNC, or start with ``~``.
    """
    if not _SIGN_OF_PRIVATE.search(text):
        return text
    public = re.sub(_PASSWORD, "", text)
    marked = _with_gaps(re.sub(_LINK_COMMAND, _public_link, public), is_title=is_title)
    if marked == public:
        return public
    for pattern, replacement in _AROUND_GAP:
        marked = re.sub(pattern, replacement, marked)
    return marked


def public_bbl(bbl: Source) -> tuple[Source, list[Diagnostic]]:
    """Return a ready-made ``.bbl`` without what is private, and a diagnostic if that changes it."""
    if (text := without_private(bbl.text)) == bbl.text:
        return bbl, []
    lines = enumerate(zip(text.split("\n"), bbl.text.split("\n"), strict=False), 1)
    line = next((number for number, (new, old) in lines if new != old), 1)
    return Source(bbl.name, text), [private_text_left_out(None, bbl.name, line, None)]


def public_fields(fields: dict[str, str]) -> dict[str, str]:
    """Return `fields` without what is private. If nothing is, return the same object.

    A field that has nothing else is left out.
    """
    if not _SIGN_OF_PRIVATE.search("\n".join(fields.values())):
        return fields
    changed = {name: _public_value(name, value) for name, value in fields.items()}
    if changed == fields:
        return fields
    return {name: new for name, new in changed.items() if new == fields[name] or new.strip("{} ")}


def _public_value(name: str, value: str) -> str:
    if not _SIGN_OF_PRIVATE.search(value):
        return value
    is_title = name.endswith("title") or name in ("journal", "series")
    is_one_path = not is_title and re.fullmatch(r"(?:/\w[\w.-]+){2,}/?", value)
    if is_one_path or (_URL_FIELD.search(name) and _is_absolute_path(value)):
        # A list of URLs may go on after the path.
        value = " ".join(re.findall(r"\b(?:https?|ftp)://[^\s{}]*[^\s{};,]", value))
    return without_private(value, is_title=is_title)


def _is_absolute_path(url: str) -> bool:
    return bool(re.match(_ABSOLUTE_PATH, url, re.X))


def _public_link(command: re.Match[str]) -> str:
    """Remove a command whose argument is a local path. The text of an ``\\href`` stays."""
    argument = (command["group"] or "")[1:] or command["fenced"] or ""
    is_url = command["name"] in ("url", "href")
    is_local = _is_absolute_path(argument) if is_url else re.match(_START_OF_PATH, argument, re.X)
    return _GAP if is_local else command[0]


def _with_gaps(text: str, *, is_title: bool) -> str:
    """Replace each local path in `text` by a gap."""
    search = re.compile(f"(?x)(?P<public>{_PUBLIC})|{_START_OF_PATH}").search
    parts, copied, position = [], 0, 0
    while match := search(text, position):
        position = match.end()
        if match["public"]:
            continue
        position = max(position, _end_of_path(text, match.start()))
        if not is_title or re.search(_PERSONAL_PATH, text[match.start() : position]):
            parts += [text[copied : match.start()], _GAP]
            copied = position
    return "".join([*parts, text[copied:]])


def _end_of_path(text: str, start: int) -> int:
    """Return the end of the path at `start`. After a space, it goes on if more of it follows."""
    word = re.compile(f"({_WORD_OF_PATH})").match(text, start)
    end, distance = word.end() if word else start, 0
    while word and distance < _WORDS_IN_FILE_NAME:
        if re.search(_DOCUMENT, word[1]):
            end = word.end()
            break
        is_near = distance <= _WORDS_IN_DIRECTORY and text[end - 1] not in _PUNCTUATION
        if is_near and re.match(rf"[\w()-]+{_SEPARATOR}\w", word[1]):
            end, distance = word.end(), 0
        word, distance = re.compile(_NEXT_WORD).match(text, word.end()), distance + 1
    return start + len(text[start:end].rstrip(_PUNCTUATION))
