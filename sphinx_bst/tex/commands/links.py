r"""``\url`` and ``\href``."""

from sphinx_bst.links import doi_url, trusted_url
from sphinx_bst.tex.codes import TexCode
from sphinx_bst.tex.commands.characters import delimited_text
from sphinx_bst.tex.meanings import Commands, Macro
from sphinx_bst.tex.tokens import Token, braced
from sphinx_bst.tex.typesetter import Typesetter
from sphinx_bst.tex.urls import completed

COMMANDS = Commands()

#: What databases write in an address, in order to get it past TeX.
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
#: Servers refuse longer ones.
_LONGEST_ADDRESS = 8000
_LONGEST_ADDRESS_SHOWN = 60


def _read_address(tex: Typesetter) -> str:
    """An argument in which %, # and ~ are ordinary. Spaces are dropped, as url.sty does."""
    token = tex.next_nonblank()
    tex.put_back(token)
    if token in ("|", "!", "+", '"', "="):
        return "".join(delimited_text(tex).split())
    tokens: list[Token] = tex.verbatim_argument()
    if r"\sim" in tokens:
        tokens = [token for token in tokens if token != "$"]
    expanded = tex.expanded([_PLAIN_SPELLINGS.get(token, token) for token in tokens])
    return "".join(tex.text_of([_PLAIN_SPELLINGS.get(token, token) for token in expanded]).split())


def _link_to(tex: Typesetter, address: str) -> None:
    """Link the rest of the group."""
    if len(address) <= _LONGEST_ADDRESS and (url := trusted_url(address)):
        tex.text_style = tex.text_style._replace(link=url)
    elif address:
        shown = address[:_LONGEST_ADDRESS_SHOWN]
        tex.report(TexCode.LINK_NOT_MADE, f"{shown!r} is not an address that may be linked")


def _print_address(tex: Typesetter, *, linked: bool) -> None:
    address = _read_address(tex)
    outer = tex.text_style
    is_mono = tex.text_of([r"\@urlstyle"]) == "tt"
    tex.text_style = outer._replace(case=None, family="mono" if is_mono else outer.family)
    if linked and not outer.link:
        _link_to(tex, completed(address) or "")
    tex.put(address)
    tex.text_style = outer


@COMMANDS.command(r"\url")
def url(tex: Typesetter) -> None:
    _print_address(tex, linked=True)


@COMMANDS.command(r"\nolinkurl", r"\path")
def nolinkurl(tex: Typesetter) -> None:
    _print_address(tex, linked=False)


@COMMANDS.command(r"\Url")
def url_and_endgroup(tex: Typesetter) -> None:
    url(tex)
    tex.end_group(r"\begingroup")


@COMMANDS.command(r"\href")
def href(tex: Typesetter) -> None:
    tex.optional_argument()
    address, text = _read_address(tex), tex.argument()
    tex.begin_group()
    if not address:  # some styles put it in the wrong argument
        address = completed(tex.text_of(text)) or ""
    # To a browser, a file's name such as paper.pdf is an address too.
    _link_to(tex, completed(address) or address)
    tex.push([*text, "}"])


@COMMANDS.command(r"\@doi")
def doi(tex: Typesetter) -> None:
    """Print a DOI, and link it even if it is not of the usual form."""
    address = _read_address(tex)
    outer = tex.text_style
    _link_to(tex, completed(address) or doi_url(address))
    tex.put(address)
    tex.text_style = outer


@COMMANDS.command(r"\pdfstartlink")
def pdfstartlink(tex: Typesetter) -> None:
    """Link to the address in pdfTeX's ``attr{...} user{.../URI(address)...}``."""
    tex.put_back(tex.next_expanded())
    tex.tokens_before(tuple("user"))
    action = tex.text_of(tex.argument())
    _link_to(tex, action.partition("/URI(")[2].rpartition(")")[0].replace(" ", ""))


@COMMANDS.command(r"\pdfendlink")
def pdfendlink(tex: Typesetter) -> None:
    tex.text_style = tex.text_style._replace(link=None)


@COMMANDS.command(r"\urldef")
def urldef(tex: Typesetter) -> None:
    name, command = tex.argument(), tex.argument()
    tex.define(name[0] if name else None, Macro.of([*command, *braced(tex.verbatim_argument())]))
