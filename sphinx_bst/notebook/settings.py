"""The databases, style and options of a notebook: from flags, or stored by an earlier run.

A setting is a flag's name with its value as it was typed. The names come from the parser, so each
option that `frontend.flags` defines is remembered, and is checked by the same code.
"""

from __future__ import annotations

import os
from argparse import SUPPRESS, Action, ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn, TypeAlias

from sphinx_bst.core import reading as loading
from sphinx_bst.core.diagnostics import BstError, bad_option
from sphinx_bst.formatting.flags import add_common_flags, add_database_flags, options_from
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.options import DEFAULT_STYLE, Progress
from sphinx_bst.formatting.style_choice import read_chosen_style
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.paths import expand_home, is_style_path, takes_path
from sphinx_bst.styles.reading import style_directories

if TYPE_CHECKING:
    from sphinx_bst.notebook.file import NotebookCell

#: A string for most flags, a list for a repeatable one, and a bool for one without a value.
SettingValue: TypeAlias = "str | list[str] | bool"


def add_setting_flags(parser: ArgumentParser) -> None:
    """Add the flags that a notebook remembers."""
    parser.add_argument("--bib", metavar="FILE", action="append", help="a database; repeatable")
    parser.add_argument("--style", help=f"a name or a path (default: {DEFAULT_STYLE})")
    add_database_flags(parser)
    add_common_flags(parser)


def add_opposite_flags(parser: ArgumentParser) -> None:
    """Add ``--X`` for each setting ``--no-X``, so that a flag can override it."""
    for name in setting_flags():
        if name.startswith("no-"):
            flag, text = f"--{name.removeprefix('no-')}", f"override a stored --{name}"
            parser.add_argument(flag, dest=name, action="store_false", default=SUPPRESS, help=text)


@cache
def setting_flags() -> dict[str, Action]:
    """Return each flag that a notebook remembers, by its name without the dashes."""
    flags = {action.option_strings[-1][2:]: action for action in _SettingsParser()._actions}
    return {name: action for name, action in flags.items() if name != "verbose"}


@dataclass(frozen=True)
class NotebookSettings:
    """Settings by name. A relative path in them starts at the working directory."""

    values: Mapping[str, SettingValue] = field(default_factory=dict)

    @classmethod
    def from_command_line(cls, words: Sequence[str]) -> NotebookSettings:
        """Return the settings among a command's arguments, which must be valid."""
        recorder = ArgumentParser(add_help=False, argument_default=SUPPRESS)
        for name, flag in setting_flags().items():
            kind = "store_true" if flag.nargs == 0 else "append" if _repeats(flag) else "store"
            recorder.add_argument(*flag.option_strings, dest=name, action=kind)
        add_opposite_flags(recorder)
        return cls(vars(recorder.parse_known_args(words)[0]))

    @classmethod
    def stored_in(cls, path: str, cells: Sequence[NotebookCell]) -> NotebookSettings | None:
        """Return the settings that are stored in the notebook at `path`, or None if it has none.

        :raises BstError: If they are not valid.
        """
        from sphinx_bst.notebook import stored  # not at the top: --help works without the extra

        for source in (cell.as_source(path) for cell in cells if cell.is_markdown):
            if (comment := stored.read_settings(source)) is None:
                continue
            values, line = comment
            try:
                settings = cls({name: _checked(name, value) for name, value in values.items()})
                settings._parsed()
            except BstError as error:
                problem = f"in the stored settings, {error.diagnostic.message}"
                code = NotebookCode.NOTEBOOK_DAMAGED
                raise BstError(code.diagnostic(problem, source.name, line)) from None
            return settings._with_paths(lambda file: _from_storage(file, Path(path).parent))
        return None

    @property
    def databases(self) -> list[str]:
        return list(dict.fromkeys(self._parsed().bib or ()))

    @property
    def input_files(self) -> list[str]:
        """The paths of all files that the settings name."""
        return [path for name in self._path_settings() for path in _as_list(self.values[name])]

    def over(self, earlier: NotebookSettings | None) -> NotebookSettings:
        """Return these settings, completed by `earlier`. ``NAME=VALUE`` pairs merge by name."""
        values = dict(earlier.values if earlier else {})
        if "template" in self.values:  # a template names its own style
            values.pop("style", None)
        for name, value in self.values.items():
            old = values.get(name, [])
            if isinstance(value, list) and isinstance(old, list) and name != "bib":
                value = list({pair.partition("=")[0]: pair for pair in [*old, *value]}.values())
            values[name] = value
        return NotebookSettings({name: value for name, value in values.items() if value})

    def also_relative_to(self, directory: Path) -> NotebookSettings:
        """Return the settings, with each path that exists only in `directory` starting there."""

        def existing(path: str) -> str:
            return next(filter(os.path.exists, [path, str(directory / path)]), path)

        return self._with_paths(existing)

    def for_storage(self, directory: Path) -> Mapping[str, SettingValue]:
        """Return the values to store in a notebook in `directory`."""
        return self._with_paths(lambda path: _for_storage(path, directory)).values

    def formatter(
        self, directory: Path, *, strict: bool = False, progress: Progress | None = None
    ) -> Formatter:
        """Read the files, and return the formatter for a notebook in `directory`.

        :raises BstError: If one cannot be read. A run without it would undo correct citations.
        """
        arguments = self._parsed()
        arguments.strict = strict
        options = options_from(arguments)
        databases = [loading.read_file(path, options) for path in self.databases]
        directories = list(dict.fromkeys([directory, *style_directories(self.databases)]))
        style = read_chosen_style(arguments.style, directories, options)
        return Formatter(databases, style, options, progress)

    def _parsed(self) -> Namespace:
        return _SettingsParser().parse_args(list(self._words()))

    def _words(self) -> Iterator[str]:
        for name, value in self.values.items():
            if value is True:
                yield f"--{name}"
            yield from (f"--{name}={item}" for item in _as_list(value))

    def _path_settings(self) -> Iterator[str]:
        for name, value in self.values.items():
            if is_style_path(str(value)) if name == "style" else takes_path(setting_flags()[name]):
                yield name

    def _with_paths(self, change: Callable[[str], str]) -> NotebookSettings:
        values = dict(self.values)
        for name in self._path_settings():
            old = values[name]
            values[name] = change(old) if isinstance(old, str) else [*map(change, _as_list(old))]
        return NotebookSettings(values)


class _SettingsParser(ArgumentParser):
    def __init__(self) -> None:
        super().__init__(add_help=False)
        add_setting_flags(self)

    def error(self, message: str) -> NoReturn:
        raise bad_option(message)


def _repeats(flag: Action) -> bool:
    return isinstance(flag.default, list) or flag.dest == "bib"


def _as_list(value: SettingValue) -> list[str]:
    return [] if isinstance(value, bool) else [value] if isinstance(value, str) else value


def _checked(name: str, value: object) -> SettingValue:
    if name not in setting_flags():
        raise bad_option(f"'{name}' is not known; it may need a newer sphinx-bst")
    if isinstance(value, str | bool):
        return value
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return value
    raise bad_option(f"'{name}' must be a string, a list of strings, or true")


def _for_storage(path: str, directory: Path) -> str:
    """Return `path` in a form that also works on a colleague's computer, where there is one."""
    if not any(map(os.path.exists, [path, f"{path}.bst"])):
        return path  # it was found by a search, which will find it again
    file, directory = Path(path).parent.resolve() / Path(path).name, directory.resolve()
    if file.anchor == directory.anchor and (
        not Path(path).is_absolute() or file.is_relative_to(directory)
    ):
        return Path(os.path.relpath(file, directory)).as_posix()
    home = Path(expand_home("~"))
    is_at_home = home != home.parent and file.is_relative_to(home)
    return ("~" / file.relative_to(home) if is_at_home else file).as_posix()


def _from_storage(path: str, directory: Path) -> str:
    file = str(directory / expand_home(path))
    return f"./{file}" if file == loading.STANDARD_INPUT else file
