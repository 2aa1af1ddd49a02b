"""The databases, style and options of a notebook, and the places where it keeps them.

The settings that ``sphinx-bst notebook`` stored with its bibliography apply if there are any,
because they are complete, and explain the stored text. Otherwise those in the metadata apply, which
JupyterLab writes. The flags or traits of one run go over either.
"""

from __future__ import annotations

import os
import shlex
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sphinx_bst.core.confinement import is_file, may_read
from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.reading import STANDARD_INPUT, Input
from sphinx_bst.database.files import read_database
from sphinx_bst.formatting.loading import load
from sphinx_bst.formatting.options import OPTIONS, Options, Progress, ValueKind, paths
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.styles.lookup import style_directories
from sphinx_bst.styles.search import files_in

if TYPE_CHECKING:
    from sphinx_bst.formatting.formatter import Formatter
    from sphinx_bst.notebook.file import NotebookCell

#: The member of a notebook's metadata that has the settings, and the version of their format.
METADATA_KEY, METADATA_VERSION = "sphinx_bst", 1


def expand_home(path: str | os.PathLike[str]) -> str:
    """Return `path` with ``~`` or ``~user`` expanded. An unknown user is left as it is."""
    return os.path.expanduser(path)  # noqa: PTH111  (Path would raise, and would drop "./")


def is_style_path(style: str) -> bool:
    """Return whether a style is given as a file, and not as a name to look up."""
    return style.endswith(".bst") or Path(style).name != style


def directory_of(notebook: str | os.PathLike[str]) -> Path:
    """Return the directory at which a notebook's paths start. For a link, it is its target's."""
    path = Path(notebook)
    if not os.path.islink(path):  # noqa: PTH114  (Path.is_symlink can raise)
        return path.parent
    target = Path(os.path.realpath(path)).parent
    return target if path.is_absolute() else Path(os.path.relpath(target))


@dataclass(frozen=True)
class NotebookSettings:
    """Values by the names in `OPTIONS`. A relative path in them starts at the working directory."""

    values: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def stored_in(
        cls, path: str, cells: Sequence[NotebookCell], metadata: Mapping[str, object] | None = None
    ) -> NotebookSettings | None:
        """Return the settings of the notebook at `path`, or None if it has none.

        :raises BstError: If they are not valid.
        """
        from sphinx_bst.notebook import stored  # not at the top: --help works without the extra

        for source in (cell.as_source(path) for cell in cells if cell.is_markdown):
            if comment := stored.read_settings(source):
                values = dict(map(_from_flag, comment[0].items()))
                return cls._checked(values, path, "the stored settings", source.name, comment[1])
        return cls.in_metadata(path, (metadata or {}).get(METADATA_KEY))

    @classmethod
    def in_metadata(cls, path: str, member: object) -> NotebookSettings | None:
        """Return the settings in the member `METADATA_KEY` of a notebook's metadata, or None."""
        if member is None:
            return None
        if not isinstance(member, Mapping):
            problem = f"the metadata '{METADATA_KEY}' is not a JSON object"
            raise BstError(NotebookCode.NOTEBOOK_DAMAGED.diagnostic(problem, path))
        values = dict(member)
        if (version := values.pop("version", METADATA_VERSION)) != METADATA_VERSION:
            problem = (
                f"the metadata '{METADATA_KEY}' has version {version!r}, and this release knows "
                f"only version {METADATA_VERSION}; upgrade sphinx-bst"
            )
            raise BstError(NotebookCode.NOTEBOOK_TOO_NEW.diagnostic(problem, path))
        return cls._checked(values, path, f"the metadata '{METADATA_KEY}'", path, None)

    @classmethod
    def _checked(
        cls, values: Mapping[str, object], notebook: str, place: str, file: str, line: int | None
    ) -> NotebookSettings:
        try:
            Options.of(values)
            given = cls({name: value for name, value in values.items() if value not in (None, "")})
            return given._with_paths(lambda path: _from_storage(path, notebook))
        except (BstError, ValueError) as error:  # ValueError: no file can have such a name
            cause = error.diagnostic.message if isinstance(error, BstError) else "a path is invalid"
            problem = f"in {place}, {cause}"
            raise BstError(NotebookCode.NOTEBOOK_DAMAGED.diagnostic(problem, file, line)) from None

    @property
    def databases(self) -> list[str]:
        return list(paths(self.values.get("bib", ())))

    @property
    def names_databases(self) -> bool:
        """Whether there are databases, or a template that may name some."""
        return bool(self.databases or self.values.get("template"))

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

    def or_databases_beside(self, notebook: str) -> NotebookSettings:
        """Return the settings, with the ``.bib`` files beside the notebook if they name none."""
        if self.names_databases:
            return self
        directory = directory_of(notebook)
        files = files_in(directory, ".bib") if may_read(directory) else []
        # macOS and editors leave hidden files, such as ._refs.bib.
        beside = [str(file) for file in files if not file.name.startswith(".")]
        return NotebookSettings({**self.values, "bib": beside}) if beside else self

    def also_relative_to(self, directory: Path) -> NotebookSettings:
        """Return the settings, with each path that exists only in `directory` starting there."""

        def existing(path: str) -> str:
            return next(filter(os.path.exists, [path, str(directory / path)]), path)

        return self._with_paths(existing)

    def for_storage(self, notebook: str) -> dict[str, Any]:
        """Return the values to store with the notebook's bibliography, by the names of flags."""
        return dict(map(_as_flag, self._relative_to(notebook).items()))

    def for_metadata(self, notebook: str) -> dict[str, Any]:
        """Return the member `METADATA_KEY` for the notebook's metadata."""
        return {"version": METADATA_VERSION, **self._relative_to(notebook)}

    def as_command_line(self) -> str:
        """Return the flags that give these settings."""
        words = []
        for name, value in self.values.items():
            flag, kind = _as_flag((name, value))[0], OPTIONS[name].kind
            if kind is ValueKind.SWITCH:
                words.append(f"--{flag}")
                continue
            items = _pairs(value) if kind in (ValueKind.PAIRS, ValueKind.PATHS) else [str(value)]
            words += (word for item in items for word in (f"--{flag}", item))
        return shlex.join(words)

    def formatter(
        self,
        notebook: str,
        *,
        databases: Sequence[Input] | None = None,
        strict: bool = False,
        progress: Progress | None = None,
    ) -> Formatter:
        """Read the files, and return the formatter for the notebook at that path.

        :param databases: Databases to use in place of those of the settings.
        :raises BstError: If one cannot be read. A run without it would undo correct citations.
        """
        options = Options.of(self.values, strict=strict)
        databases = databases or [read_database(path, options) for path in options.bib] or None
        beside = [directory_of(notebook), Path(notebook).parent]
        directories = list(dict.fromkeys([*beside, *style_directories(options.bib)]))
        return load(options, databases, directories=directories, progress=progress)

    def _relative_to(self, notebook: str) -> Mapping[str, Any]:
        directory = directory_of(notebook).resolve()
        return self._with_paths(lambda path: _for_storage(path, directory)).values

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
    """Return `path` relative to `directory`, or to ``~`` if that way would name the user."""
    if Path(path).is_absolute() or any(map(os.path.exists, [path, f"{path}.bst"])):
        file, home = Path(path).parent.resolve() / Path(path).name, Path(expand_home("~")).resolve()
        if file.is_relative_to(home) and not directory.is_relative_to(home):
            file = "~" / file.relative_to(home)
        elif file.anchor == directory.anchor:  # on Windows, no path leads to another drive
            file = Path(os.path.relpath(file, directory))
        path = file.as_posix()
    # A file's name is bytes, which Python may have decoded in the encoding of another locale.
    return os.fsencode(path).decode("utf-8", "surrogateescape")


def _from_storage(path: str, notebook: str) -> str:
    name = expand_home(os.fsdecode(path.encode("utf-8", "surrogateescape")))
    # A link to a notebook may have the files beside it.
    files = [str(directory / name) for directory in (directory_of(notebook), Path(notebook).parent)]
    file = next(filter(is_file, files), files[0])
    return f"./{file}" if file == STANDARD_INPUT else file
