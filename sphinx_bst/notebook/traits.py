"""Traits for the settings of the magic and the nbconvert preprocessor that take paths."""

import os
from typing import Any

from traitlets import TraitType

from sphinx_bst.notebook.settings import expand_home


class PathTrait(TraitType):  # type: ignore[type-arg]
    """A name or a path, as a string or a `Path`. It is stored as a string, with ``~`` expanded."""

    default_value = ""
    info_text = "a string or a path"

    def validate(self, obj: Any, value: object) -> str:
        if not isinstance(value, str | os.PathLike):
            self.error(obj, value)
        return expand_home(value)  # type: ignore[arg-type, unused-ignore]


class PathsTrait(PathTrait):
    """One path, or a list of paths."""

    info_text = "a path or a list of paths"

    def validate(self, obj: Any, value: object) -> Any:
        if isinstance(value, list | tuple):
            return [PathTrait.validate(self, obj, item) for item in value]
        return super().validate(obj, value)

    def from_string_list(self, strings: list[str]) -> list[str]:
        """Collect the values of an option that is repeated on the command line."""
        return list(strings)


def as_list(paths: str | list[str]) -> list[str]:
    """Return the value of a `PathsTrait` as a list."""
    return list(filter(None, [paths] if isinstance(paths, str) else paths))
