"""The settings, databases and pages of a mystmd project. mystmd tells a plug-in none of them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sphinx_bst.core.diagnostics import BstError, bad_option
from sphinx_bst.core.files import FileCode
from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.core.reading import read_text_file

_CONFIG = "myst.yml"
_IGNORED_DIRECTORY = re.compile(r"[._]|node_modules$")


class MystProject:
    """The project that contains the working directory."""

    def __init__(self) -> None:
        here = Path.cwd()
        root = next((path for path in (here, *here.parents) if (path / _CONFIG).is_file()), None)
        if root is None:
            raise bad_option(f"there is no {_CONFIG} here; run mystmd in the project's directory")
        self.root = Path(os.path.relpath(root))
        self._config = _read_config(self.root / _CONFIG, ())

    @property
    def options(self) -> dict[str, Any]:
        options = self._config.get("options")
        return options if isinstance(options, dict) else {}

    @property
    def databases(self) -> list[str]:
        """Those that ``myst.yml`` names or else, as in mystmd, every ``.bib`` in the project."""
        return self._config.get("bibliography") or [*map(str, self._files(".bib"))]

    @property
    def pages(self) -> list[Path]:
        """The files in the table of contents or else, as in mystmd, all that can be pages."""
        return [*self._in_toc(self._config.get("toc"))] or self._files(".md", ".ipynb")

    def _in_toc(self, items: object) -> Iterator[Path]:
        for item in items if isinstance(items, list) else ():
            if isinstance(item, dict):
                for suffix in ("", ".md", ".ipynb") if "file" in item else ():
                    yield self.root / f"{item['file']}{suffix}"
                if "pattern" in item:
                    yield from sorted(self.root.glob(str(item["pattern"]).lstrip("/")))
                yield from self._in_toc(item.get("children"))

    def _files(self, *suffixes: str) -> list[Path]:
        files = []
        for directory, subdirectories, names in os.walk(self.root):
            subdirectories[:] = sorted(d for d in subdirectories if not _IGNORED_DIRECTORY.match(d))
            files += [Path(directory, name) for name in sorted(names) if name.endswith(suffixes)]
        excluded = _as_list(self._config.get("exclude"))
        places = {place for name in excluded for place in self.root.glob(name.lstrip("/"))}
        return [file for file in files if places.isdisjoint([file, *file.parents])]


def _read_config(file: Path, extending: tuple[Path, ...]) -> dict[str, Any]:
    """Return the ``project`` of a configuration, completed by the local files that it extends."""
    try:
        import yaml
    except ImportError:
        raise bad_option('the plug-in needs more packages: pip install ".[myst]"') from None
    try:
        config = yaml.safe_load(read_text_file(file, DEFAULT_LIMITS).source.text)
    except yaml.YAMLError as error:
        problem = f"cannot read this file: {' '.join(str(error).split())}"
        raise BstError(FileCode.FILE_UNREADABLE.diagnostic(problem, str(file))) from None
    config = config if isinstance(config, dict) else {}
    project = config.get("project") if isinstance(config.get("project"), dict) else {}
    project = dict(project or {})
    names = _as_list(project.get("bibliography"))
    project["bibliography"] = [name if "://" in name else str(file.parent / name) for name in names]
    for name in _as_list(config.get("extend") or config.get("extends")):
        if (other := file.parent / name).is_file() and other.resolve() not in extending:
            base = _read_config(other, (*extending, file.resolve()))
            project = (
                base
                | project
                | {
                    "bibliography": [*base["bibliography"], *project["bibliography"]],
                    "options": {**(base.get("options") or {}), **(project.get("options") or {})},
                }
            )
    return project


def _as_list(value: object) -> list[str]:
    return [*map(str, value)] if isinstance(value, list) else [str(value)] if value else []
