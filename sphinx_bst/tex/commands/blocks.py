"""Groups, environments, paragraphs, headings and lists."""

from functools import partial

from sphinx_bst.core.document import Heading, Verbatim
from sphinx_bst.tex.meanings import Command, Commands
from sphinx_bst.tex.page import ContainerKind
from sphinx_bst.tex.tokenizer import COMMENTS
from sphinx_bst.tex.typesetter import Typesetter
from sphinx_bst.tex.unicode import normalized

COMMANDS = Commands(
    {
        "{": Command(Typesetter.begin_group),
        "}": Command(Typesetter.end_group),
        r"\begingroup": Command(lambda tex: tex.begin_group(r"\begingroup")),
        r"\endgroup": Command(lambda tex: tex.end_group(r"\begingroup")),
        r"\par": Command(lambda tex: tex.page.end_paragraph()),
    }
)


@COMMANDS.command(r"\begin")
def begin(tex: Typesetter) -> None:
    name = tex.name_argument()
    tex.begin_group(name)
    if tex.usable_meaning(f"\\{name}"):
        tex.push([f"\\{name}"])
    else:
        tex.report_unknown(f"\\{name}", name)


@COMMANDS.command(r"\end")
def end(tex: Typesetter) -> None:
    name = tex.name_argument()
    closing = [f"\\end{name}"] if tex.usable_meaning(f"\\end{name}") else []
    tex.push([*closing, r"\@leave", "{", *filter(None, [name]), "}"])


@COMMANDS.command(r"\@leave")
def leave(tex: Typesetter) -> None:
    tex.end_group("".join(tex.argument()))


def _begin_container(kind: ContainerKind, tex: Typesetter) -> None:
    tex.optional_argument()
    tex.page.begin_container(kind)


_KINDS: tuple[ContainerKind, ...] = ("itemize", "enumerate", "quotation")
for _kind in _KINDS:
    COMMANDS[f"\\{_kind}"] = Command(partial(_begin_container, _kind))
    COMMANDS[f"\\end{_kind}"] = Command(lambda tex: tex.page.end_container())


@COMMANDS.command(r"\item")
def item(tex: Typesetter) -> None:
    label = tex.optional_argument()
    if not tex.page.in_list:  # between entries, an \item is a heading or a remark
        tex.end_entry()
    tex.page.begin_item()
    if label:
        tex.push(["{", r"\bfseries", *label, "}", " "])


@COMMANDS.command(r"\section", r"\subsection", r"\subsubsection", r"\chapter", r"\part")
def section(tex: Typesetter) -> None:
    tex.accept("*")
    tex.optional_argument()
    title = tex.argument()
    tex.end_entry()
    if children := tex.inlines(title):
        tex.page.add(Heading(children))


@COMMANDS.command(r"\verbatim")
def verbatim(tex: Typesetter) -> None:
    if text := tex.raw_text(r"\end{verbatim}").strip("\n"):
        tex.page.add(Verbatim(normalized(text).expandtabs()))
    tex.end_group("verbatim")


@COMMANDS.command(r"\comment")
def comment(tex: Typesetter) -> None:
    if tex.is_in_environment("comment"):
        tex.extend(COMMENTS, 1)
        tex.raw_text(r"\end{comment}")
        tex.end_group("comment")
    else:
        tex.report_unknown(r"\comment")
