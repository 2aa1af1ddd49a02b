"""What the filters share: settings named ``bst-…``, and the exchange of JSON with the host."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from sphinx_bst.core.diagnostics import BstError, Diagnostic, bad_option, to_show
from sphinx_bst.formatting.options import OPTIONS, Options, boolean

_PREFIX = "bst-"
#: The settings of the filters themselves.
_SWITCHES = ("strict", "verbose")


class FilterRun:
    """The settings of one run, and the diagnostics that it has collected."""

    def __init__(self) -> None:
        #: The user's options, by their names in `OPTIONS`.
        self.given: dict[str, Any] = {}
        self.diagnostics: list[Diagnostic] = []
        self.switches = dict.fromkeys(_SWITCHES, False)

    def configure(self, settings: Mapping[str, Any]) -> None:
        """Take the ``bst-`` settings from a document's metadata or a project's options."""
        for key, value in settings.items():
            name = str(key).replace("_", "-")
            if not name.startswith(_PREFIX):
                continue
            name = name.removeprefix(_PREFIX).replace("-", "_")
            if name not in (*OPTIONS, *_SWITCHES):
                flags = [*(option.flag for option in OPTIONS.values()), *_SWITCHES]
                known = ", ".join(_PREFIX + flag for flag in flags)
                raise bad_option(f"there is no setting {key}; the settings are {known}")
            try:
                if name in _SWITCHES:
                    self.switches[name] = boolean(value)
                else:
                    Options.of({name: value})
                    self.given[name] = value
            except BstError as error:
                raise bad_option(f"{key}: {error.diagnostic.message}") from None

    def options(self) -> Options:
        return Options.of(self.given, strict=self.switches["strict"])

    def exchange(self, change: Callable[[Any], Any]) -> int:
        """Pass the host's JSON through `change`, print the diagnostics, and return the exit status.

        A host discards its document unless the status is 0. So, as in LaTeX, only a problem that
        leaves no bibliography fails the run, unless ``bst-strict`` is set.
        """
        try:
            result = json.dumps(change(_read_json()))
        except BstError as error:
            self._print([*self.diagnostics, error.diagnostic])
            return 1
        except RecursionError:
            self._print([bad_option("this document is nested too deeply").diagnostic])
            return 1
        shown = self._print(self.diagnostics)
        if self.switches["strict"] and any(d.severity in ("error", "warning") for d in shown):
            return 1
        sys.stdout.write(result)
        return 0

    def _print(self, diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
        shown = to_show(diagnostics, verbose=self.switches["verbose"])
        sys.stderr.write("".join(f"{diagnostic}\n" for diagnostic in shown))
        return shown


def _read_json() -> dict[str, Any]:
    try:
        tree = json.loads(sys.stdin.buffer.read())
    except ValueError:
        tree = None
    if not isinstance(tree, dict):
        raise bad_option("standard input is not a document tree in JSON; --help says how to run it")
    return tree
