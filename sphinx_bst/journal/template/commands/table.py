"""The table in which a module collects its commands."""

from collections.abc import Callable
from typing import TypeAlias, cast

from sphinx_bst.journal.template.tolerant import TolerantTeX
from sphinx_bst.tex.meanings import Action, Command, Meaning
from sphinx_bst.tex.tokens import Token

TemplateAction: TypeAlias = Callable[[TolerantTeX], None]


class TemplateCommands(dict[Token, Meaning]):
    """Commands that need the state of `TolerantTeX`, by name."""

    def command(self, *names: Token) -> Callable[[TemplateAction], TemplateAction]:
        """Return a decorator that enters a command under each of `names`."""

        def enter(action: TemplateAction) -> TemplateAction:
            self.update(dict.fromkeys(names, Command(cast("Action", action))))
            return action

        return enter
