r"""``\url`` and ``\href``."""

from functools import lru_cache

from sphinx_bst.core.links import doi_url, trusted_url, without_private
from sphinx_bst.tex.codes import TexCode
from sphinx_bst.tex.commands.characters import delimited_text
from sphinx_bst.tex.inlines import TextStyle
from sphinx_bst.tex.meanings import Commands, Macro
from sphinx_bst.tex.tokens import Token, braced, characters, has_commands
from sphinx_bst.tex.typesetter import Typesetter
from sphinx_bst.tex.urls import full_url

COMMANDS = Commands()

#: Databases use these workarounds to get a URL through TeX. Each is mapped to its meaning.
_PLAIN_SPELLINGS = {
    "~": "\\textasciitilde",
    "\\~": "\\textasciitilde",
    "\\sim": "\\textasciitilde",
    "\\^": "\\textasciicircum",
    "\\-": "\\relax",
    "\\/": "\\relax",
    "\\par": "\\relax",
    "\\linebreak": "\\relax",
    "{": "\\relax",
    "}": "\\relax",
}
#: The template of a macro for the URL style "tt", which may be one run or two.
_TYPEWRITER = ((("tt",),), (("t", "t"),))
#: Servers refuse longer URLs.
_LONGEST_URL = 8000
_LONGEST_URL_SHOWN = 60


def _read_url(tex: Typesetter) -> str:
    """Read an argument in which %, # and ~ are ordinary, and drop its spaces as url.sty does."""
    if (tex.peek_nonblank() or " ")[0] in '|!+"=':
        return "".join(delimited_text(tex).split())
    tokens: list[Token] = tex.verbatim_argument()
    if "{" in tokens or has_commands(tokens):
        if r"\sim" in tokens:
            tokens = [token for token in tokens if token != "$"]
        tokens = tex.expanded(list(map(_PLAIN_SPELLINGS.get, tokens, tokens)))
        text = tex.text_of(list(map(_PLAIN_SPELLINGS.get, tokens, tokens)))
    else:
        text = characters("".join(tokens))
    target = "".join(text.split())
    # The inputs have no local paths, but a macro of the user's preamble may make one.
    if (public := without_private(target)) != target:
        tex.report(TexCode.LINK_NOT_MADE, "a local path or a password is left out of a URL")
    return public


def _linked(tex: Typesetter, text_style: TextStyle, target: str) -> TextStyle:
    """Return `text_style` with a link to `target`, if that is trusted."""
    if len(target) <= _LONGEST_URL and (url := trusted_url(target)):
        return text_style.with_link(url)
    if target:
        shown = target[:_LONGEST_URL_SHOWN]
        scheme = shown.partition(":")[0]
        tex.report(TexCode.LINK_NOT_MADE, f"{shown!r} is not a URL that may be linked", scheme)
    return text_style


@lru_cache(maxsize=64)
def _style_of_url(outer: TextStyle, is_mono: bool) -> TextStyle:
    return outer._replace(case=None, is_greek=False, family="mono" if is_mono else outer.family)


def _print_url(tex: Typesetter, *, linked: bool) -> None:
    target, font = _read_url(tex), tex.meanings.current.get(r"\@urlstyle")
    is_mono = isinstance(font, Macro) and font.template in _TYPEWRITER
    text_style = _style_of_url(tex.text_style, is_mono)
    if linked and not text_style.link:
        text_style = _linked(tex, text_style, full_url(target) or "")
    tex.put_in(text_style, target)


@COMMANDS.command(r"\url")
def url(tex: Typesetter) -> None:
    _print_url(tex, linked=True)


@COMMANDS.command(r"\nolinkurl", r"\path")
def nolinkurl(tex: Typesetter) -> None:
    _print_url(tex, linked=False)


@COMMANDS.command(r"\Url")
def url_and_endgroup(tex: Typesetter) -> None:
    url(tex)
    tex.end_group(r"\begingroup")


@COMMANDS.command(r"\href")
def href(tex: Typesetter) -> None:
    tex.optional_argument()
    target, text = _read_url(tex), tex.argument()
    tex.begin_group()
    if not target:  # some styles put the URL in the wrong argument
        target = full_url(tex.text_of(text)) or ""
    # A file name such as paper.pdf is a valid relative URL.
    tex.text_style = _linked(tex, tex.text_style, full_url(target) or target)
    tex.push([*text, "}"])


@COMMANDS.command(r"\@doi")
def doi(tex: Typesetter) -> None:
    """Print a DOI, and link it even if it is not of the usual form."""
    target = _read_url(tex)
    tex.put_in(_linked(tex, tex.text_style, full_url(target) or doi_url(target)), target)


@COMMANDS.command(r"\pdfstartlink")
def pdfstartlink(tex: Typesetter) -> None:
    """Link to the URL in pdfTeX's ``attr{...} user{.../URI(url)...}``."""
    tex.put_back(tex.next_expanded())
    tex.tokens_before(tuple("user"))
    action = tex.text_of(tex.argument())
    target = action.partition("/URI(")[2].rpartition(")")[0].replace(" ", "")
    tex.text_style = _linked(tex, tex.text_style, target)


@COMMANDS.command(r"\pdfendlink")
def pdfendlink(tex: Typesetter) -> None:
    tex.text_style = tex.text_style.with_link(None)


@COMMANDS.command(r"\urldef")
def urldef(tex: Typesetter) -> None:
    name, command = tex.argument(), tex.argument()
    tex.define(name[0] if name else None, Macro.of([*command, *braced(tex.verbatim_argument())]))
