r"""Lists of ``key=value``, for keyval, xkeyval, kvoptions, pgfkeys and LaTeX's own keys.

All of them store a key as keyval does: ``\KV@family@key`` takes the value, and
``\KV@family@key@default`` is run for a key without one. ``stand_ins/keys.tex`` defines keys.
"""

from __future__ import annotations

from collections.abc import Sequence

from sphinx_bst.journal.template.commands.packages import global_options, local_options
from sphinx_bst.journal.template.commands.table import TemplateCommands
from sphinx_bst.journal.template.tolerant import TolerantTeX
from sphinx_bst.tex.commands.lists import pairs, split
from sphinx_bst.tex.meanings import Macro
from sphinx_bst.tex.tokens import Token, braced, ordinary, source_of

COMMANDS = TemplateCommands()


def _set_key(tex: TolerantTeX, families: Sequence[str], item: list[Token]) -> bool:
    """Run the code of one ``key=value``. Return False if none of the families has the key."""
    for key, value in pairs(tex, item):
        has_value = len(split(tex, item, "=")) > 1
        name = source_of(key if key else value).strip()
        for family in families:
            macro = rf"\KV@{family}@{name}"
            if not tex.is_defined(macro):
                continue
            tex.define(r"\CurrentOption", Macro.of(item))
            if not has_value and tex.is_defined(f"{macro}@default"):
                tex.run_alone([f"{macro}@default"])
            else:
                tex.run_alone([macro, *braced(value if has_value else [])])
            return True
    return False


def _families(tex: TolerantTeX) -> list[str]:
    return [family.strip() for family in tex.name_argument().split(",")]


@COMMANDS.command(r"\bst@setkeys")
def set_keys(tex: TolerantTeX) -> None:
    r"""``\bst@setkeys{families}{key=value, ...}``."""
    families = _families(tex)
    for item in split(tex, tex.argument(), ","):
        _set_key(tex, families, item)


@COMMANDS.command(r"\bst@processkeys")
def process_keys(tex: TolerantTeX) -> None:
    r"""``\bst@processkeys{families}`` takes the options of the current package as keys."""
    families = _families(tex)
    for option in global_options(tex):
        _set_key(tex, families, option)
    for option in local_options(tex):
        if not _set_key(tex, families, option):
            tex.define(r"\CurrentOption", Macro.of(option))
            declared = rf"\ds@{source_of(option)}"
            tex.run_alone([declared if tex.is_defined(declared) else r"\default@ds"])


@COMMANDS.command(r"\bst@declarekeys")
def declare_keys(tex: TolerantTeX) -> None:
    r"""``\bst@declarekeys{family}{key.property=value, ...}``, as pgfkeys and l3keys write it.

    Each property is a macro that takes the family, the key and the value.
    """
    family = tex.name_argument().strip("/")
    for item in split(tex, tex.argument(), ","):
        for left, value in pairs(tex, item):
            key, dot, name = source_of(left).rpartition(".")
            # In pgfkeys, a key is a path whose first part is the family.
            path = name if not dot else key
            if path.startswith("/"):
                family, _, path = path[1:].partition("/")
            handler = r"\bst@property@" + name.partition(":")[0].replace(" ", "").replace("_", "")
            if not dot:
                _set_key(
                    tex, [family], [*ordinary(path), *(["=", *braced(value)] if value else [])]
                )
            elif tex.is_defined(handler):
                names = [*braced(ordinary(family)), *braced(ordinary(path.strip(" /")))]
                tex.run_alone([handler, *names, *braced(value)])
