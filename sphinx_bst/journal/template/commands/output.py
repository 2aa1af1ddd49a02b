r"""``\write``, raised text, and the order of the works in a stand-in's citation."""

from __future__ import annotations

from sphinx_bst.journal.label_ranges import consecutive_runs
from sphinx_bst.journal.template.commands.packages import read_file_name
from sphinx_bst.journal.template.commands.table import TemplateCommands
from sphinx_bst.journal.template.tolerant import TolerantTeX
from sphinx_bst.tex.quantities import next_significant, read_dimension, read_keyword, read_number
from sphinx_bst.tex.tokens import Token, braced, ordinary

COMMANDS = TemplateCommands()


@COMMANDS.command(r"\write")
def write(tex: TolerantTeX) -> None:
    """Keep the text in memory. Nothing is written to a file, and no shell command is run."""
    stream = read_number(tex)
    tex.put_back(next_significant(tex))
    tokens = tex.argument()
    if name := tex.output_names.get(stream):
        tex.write(name, tokens)


@COMMANDS.command(r"\openout")
def openout(tex: TolerantTeX) -> None:
    stream = read_number(tex)
    read_keyword(tex, "=")
    tex.output_names[stream] = read_file_name(tex)


@COMMANDS.command("$")
def dollar(tex: TolerantTeX) -> None:
    tex.in_formula = not tex.in_formula and tex.is_printing
    if tex.in_formula:
        tex.begin_group("$")
    else:
        tex.end_group("$")


@COMMANDS.command(r"\raise")
def raise_box(tex: TolerantTeX) -> None:
    """Treat a box that is raised as a superscript."""
    if read_dimension(tex) > 0 and tex.accept(r"\hbox"):
        tex.push([r"\textsuperscript"])


@COMMANDS.command(r"\bst@arrange")
def arrange(tex: TolerantTeX) -> None:
    r"""``\bst@arrange{sort}{compress}{keys}\work{before the end of a range}``.

    This gives ``\work{key}`` for each key that is shown. The keys of a trial are numbers.
    """
    is_sorted, has_ranges = _is_positive(tex), _is_positive(tex)
    keys = tex.name_argument().split(",")
    work, before_range_end = tex.argument(), tex.argument()
    if is_sorted:
        keys.sort()
    runs = [[position] for position in range(len(keys))]
    if has_ranges:
        runs = consecutive_runs([(key,) for key in keys])
    tokens: list[Token] = []
    for run in runs:
        calls = [[*work, *braced(ordinary(keys[position]))] for position in run]
        for part in [calls[0], before_range_end, calls[-1]] if len(run) > 2 else calls:
            tex.budget.spend(len(part))
            tokens += part
    tex.push(tokens)


def _is_positive(tex: TolerantTeX) -> bool:
    with tex.reading_only(tex.argument()):
        return read_number(tex) > 0


@COMMANDS.command(r"\bst@named")
def named(tex: TolerantTeX) -> None:
    """Record that the template has set these fields of the citation style by name."""
    tex.named_fields.update(tex.name_argument().split(","))
