"""The databases, style and options of a notebook: given for a run, or stored by an earlier one."""

from __future__ import annotations

import os
from argparse import Action
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sphinx_bst.core import reading
from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.database.files import read_database
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.loading import load
from sphinx_bst.formatting.options import OPTIONS, Options, Progress, ValueKind, paths
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.styles.reading import style_directories


def expand_home(path: str | os.PathLike[str]) -> str:
    """Return `path` with ``~`` or ``~user`` expanded. An unknown user is left as it is."""
    return os.path.expanduser(path)  # noqa: PTH111  (Path would raise, and would drop "./")


def takes_path(flag: Action) -> bool:
    """Return whether the value of a command-line flag is a path."""
    return str(flag.metavar).startswith("FILE")


def is_style_path(style: str) -> bool:
    """Return whether a style is given as a file, and not as a name to look up."""
    return style.endswith(".bst") or Path(style).name != style


if TYPE_CHECKING:
    from sphinx_bst.notebook.file import NotebookCell


@dataclass(frozen=True)
class NotebookSettings:
    """Values by the names in `OPTIONS`. A relative path in them starts at the working directory."""

    values: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def stored_in(cls, path: str, cells: Sequence[NotebookCell]) -> NotebookSettings | None:
        """Return the settings that are stored in the notebook at `path`, or None if it has none.

        :raises BstError: If they are not valid.
        """
        from sphinx_bst.notebook import stored  # not at the top: --help works without the extra

        for source in (cell.as_source(path) for cell in cells if cell.is_markdown):
            if (comment := stored.read_settings(source)) is None:
                continue
            flags, line = comment
            settings = cls(dict(map(_from_flag, flags.items())))
            try:
                Options.of(settings.values)
            except BstError as error:
                problem = f"in the stored settings, {error.diagnostic.message}"
                code = NotebookCode.NOTEBOOK_DAMAGED
                raise BstError(code.diagnostic(problem, source.name, line)) from None
            return settings._with_paths(lambda file: _from_storage(file, Path(path).parent))
        return None

    @property
    def databases(self) -> list[str]:
        return list(paths(self.values.get("bib", ())))

    @property
    def input_files(self) -> list[str]:
        """The paths of all files that the settings name."""
        return Options.of(self.values).input_files

    def over(self, earlier: NotebookSettings | None) -> NotebookSettings:
        """Return these settings, completed by `earlier`. ``NAME=VALUE`` pairs merge by name."""
        values = dict(earlier.values if earlier else {})
        if "template" in self.values:  # a template names its own style
            values.pop("style", None)
        for name, value in self.values.items():
            if OPTIONS[name].kind is ValueKind.PAIRS:
                pairs = [*_pairs(values.get(name, [])), *_pairs(value)]
                value = list({pair.partition("=")[0]: pair for pair in pairs}.values())
            values[name] = value
        return NotebookSettings(
            {name: v for name, v in values.items() if v not in (OPTIONS[name].default, "", [])}
        )

    def also_relative_to(self, directory: Path) -> NotebookSettings:
        """Return the settings, with each path that exists only in `directory` starting there."""

        def existing(path: str) -> str:
            return next(filter(os.path.exists, [path, str(directory / path)]), path)

        return self._with_paths(existing)

    def for_storage(self, directory: Path) -> Mapping[str, Any]:
        """Return the values to store in a notebook in `directory`, each under its flag's name."""
        values = self._with_paths(lambda path: _for_storage(path, directory)).values
        return dict(map(_as_flag, values.items()))

    def formatter(
        self, directory: Path, *, strict: bool = False, progress: Progress | None = None
    ) -> Formatter:
        """Read the files, and return the formatter for a notebook in `directory`.

        :raises BstError: If one cannot be read. A run without it would undo correct citations.
        """
        options = Options.of(self.values, strict=strict)
        databases = [read_database(path, options) for path in options.bib]
        directories = list(dict.fromkeys([directory, *style_directories(options.bib)]))
        return load(options, databases, directories=directories, progress=progress)

    def _with_paths(self, change: Callable[[str], str]) -> NotebookSettings:
        values = dict(self.values)
        for name, value in self.values.items():
            kind = OPTIONS[name].kind
            if kind is ValueKind.PATHS:
                values[name] = [*map(change, paths(value))]
            elif kind is ValueKind.PATH or (name == "style" and is_style_path(value)):
                values[name] = change(value)
        return NotebookSettings(values)


def _from_flag(setting: tuple[str, object]) -> tuple[str, object]:
    flag, value = setting
    name = flag.removeprefix("no-").replace("-", "_")
    return name, not value if flag.startswith("no-") else value


def _as_flag(setting: tuple[str, object]) -> tuple[str, object]:
    name, value = setting
    return (f"no-{OPTIONS[name].flag}", True) if value is False else (OPTIONS[name].flag, value)


def _pairs(value: str | Sequence[str] | Mapping[str, object]) -> Iterator[str]:
    if not isinstance(value, Mapping):
        yield from [value] if isinstance(value, str) else value
        return
    for name, item in value.items():
        yield f"{name}={','.join(map(str, item)) if isinstance(item, list | tuple) else item}"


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
    return f"./{file}" if file == reading.STANDARD_INPUT else file
