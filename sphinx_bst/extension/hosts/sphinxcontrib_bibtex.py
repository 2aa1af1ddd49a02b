"""What a project may still have of sphinxcontrib-bibtex: the extension, settings and plug-ins.

Plug-ins are never run. But if ``conf.py`` has imported their library to register one, its class
shows which kind of citation it makes, and so which built-in style can take its place.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator, Mapping, Sequence
from inspect import isfunction, signature
from typing import NamedTuple

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.styles.suggestions import did_you_mean

OLD_EXTENSION = "sphinxcontrib.bibtex"
OLD_DEFAULT_STYLE = "alpha"
#: pybtex's styles print links, which the classic styles of the same names drop.
PYBTEX_STYLES = {name: f"{name}-web" for name in ("unsrtalpha", "unsrt", "plain", "alpha")}

_REFERENCE_STYLES = {"label": "numeric", "author_year": "authoryear", "super": "super"}
_KINDS_BY_CLASS = {
    "AuthorYearReferenceStyle": "authoryear",
    "LabelReferenceStyle": "numeric",
    "SuperReferenceStyle": "super",
}
_KINDS_BY_WORD = {"year": "authoryear", "super": "super", "label": "numeric", "num": "numeric"}


def setup(app: Sphinx) -> None:
    """Refuse to work beside the old extension. If it is loaded later, Sphinx reports the clash."""
    if OLD_EXTENSION in app.config.extensions:
        advice = (
            f"Remove '{OLD_EXTENSION}' from extensions in conf.py; sphinx_bst reads its bibtex_* "
            "settings. In a Jupyter Book, move those settings under 'sphinx: config:' in "
            "_config.yml."
        )
    elif OLD_EXTENSION in (loaded := list(app.extensions)):
        # Sphinx records an extension after those that it loads.
        later = loaded[loaded.index(OLD_EXTENSION) :]
        name = next((name for name in later if name in app.config.extensions), OLD_EXTENSION)
        advice = (
            f"The extension '{name}' loads it. Remove '{name}' from extensions in conf.py. If it "
            "provides a style, set bst_style instead."
        )
    else:
        app.connect("config-inited", _drop_version_requirement)
        return
    raise ConfigError(
        f"sphinx_bst and {OLD_EXTENSION} cannot both be loaded: each defines :cite: and the "
        f"bibliography directive. {advice}"
    )


def _drop_version_requirement(app: Sphinx, config: Config) -> None:
    if OLD_EXTENSION in (config.needs_extensions or {}):
        needs = config.needs_extensions.items()
        config.needs_extensions = {
            name: version for name, version in needs if name != OLD_EXTENSION
        }


def translated(name: str, value: object) -> tuple[object, list[Diagnostic]]:
    """Return the value of the setting `name` as its successor would have it, and any warning."""
    if name == "bibtex_foot_reference_style" and value != "foot":
        problem = f"the plug-in {value!r} is not run. Delete its code and this setting"
        return "foot", [SphinxCode.PLUGIN_STYLE.diagnostic(problem)]
    if name != "bibtex_reference_style" or not isinstance(value, str):
        return value, []
    plugin = _find(f"{OLD_EXTENSION}.plugin", f"{OLD_EXTENSION}.style.referencing", value)
    if plugin is None and value in _REFERENCE_STYLES:
        return _REFERENCE_STYLES[value], []
    kinds = [
        *(_KINDS_BY_CLASS.get(base.__name__) for base in (plugin.__mro__ if plugin else ())),
        *(kind for word, kind in _KINDS_BY_WORD.items() if word in value.lower()),
    ]
    # Nearly all such plug-ins exist to put authors and years in round brackets.
    kind = next(filter(None, kinds), "authoryear")
    problem = (
        f"the plug-in {value!r} is not run, and bst_citation_format sets brackets and words. "
        f'Replace its code and this line by: bst_citation_style = "{kind}"'
    )
    return kind, [SphinxCode.PLUGIN_STYLE.diagnostic(problem)]


class Substitute(NamedTuple):
    """The built-in style and its options that are nearest to a formatting plug-in of pybtex."""

    style: str
    options: Mapping[str, str]
    #: Whether the project has registered the plug-in. Otherwise only its name is known.
    is_registered: bool

    def warning(self, name: str, known_styles: Sequence[str], *, is_setting: bool) -> Diagnostic:
        """Return the warning for the plug-in `name`, with the lines that replace it."""
        lines = [f'bst_style = "{self.style}"' if is_setting else f":style: {self.style}"]
        if self.options and is_setting:
            lines.append(f"bst_style_options = {json.dumps(self.options)}")
        elif self.options:
            lines.append(f":style-options: {' '.join(map('='.join, self.options.items()))}")
        cause = f"the pybtex plug-in '{name}' is not run. Replace its code and this line by:"
        if not self.is_registered:
            cause = (
                f"there is no style {name}.bst{did_you_mean(name, known_styles) or '.'} If it is a "
                f"journal's, run `sphinx-bst get {name}`. If it is a pybtex plug-in, write:"
            )
        return SphinxCode.PLUGIN_STYLE.diagnostic(f"{cause} {'; '.join(lines)}")


def substitute_for(name: str) -> Substitute:
    """Return the substitute for the pybtex style `name`, by its class or else by its name."""
    plugin = _find("pybtex.plugin", "pybtex.style.formatting", name)
    if plugin is None:
        styles = (style for word, style in PYBTEX_STYLES.items() if word in name.lower())
        return Substitute(next(styles, PYBTEX_STYLES[OLD_DEFAULT_STYLE]), {}, is_registered=False)
    words = set(_words_in(plugin))

    def chosen(aspect: str, *standard_values: str) -> object:
        named = "its own" if f"{aspect}_style" in words else None
        value = next(filter(words.__contains__, standard_values), named)
        return value or getattr(plugin, f"default_{aspect}_style", None)

    is_sorted = chosen("sorting", "none", "author_year_title") not in (None, "none")
    if "format_labels" in words:
        style = "alpha"
    elif chosen("label", "number", "alpha") in (None, "number"):
        style = "plain" if is_sorted else "unsrt"
    else:
        style = "alpha" if is_sorted else "unsrtalpha"
    options = {"names": "initials"} if {"abbreviate_names", "True"} <= words else {}
    if chosen("name", "lastfirst") == "lastfirst":
        options = {"names": "surname-first"}
    return Substitute(PYBTEX_STYLES[style], options, is_registered=True)


def _words_in(plugin: type) -> Iterator[str]:
    """Yield what the plug-in's own classes define, and the names and constants in ``__init__``."""
    for base in plugin.__mro__[:-1]:
        if base.__module__.startswith("pybtex."):
            continue
        yield from vars(base)
        if isfunction(function := vars(base).get("__init__")):
            code, parameters = function.__code__, signature(function).parameters
            words = [*code.co_names]
            for constant in code.co_consts:
                words += map(str, constant if isinstance(constant, tuple) else [constant])
            # A parameter without a default of its own is only passed on.
            yield from (word for word in words if word not in parameters)
            for name, parameter in parameters.items():
                if parameter.default not in (None, False, parameter.empty):
                    yield from (name, str(parameter.default))


def _find(module_name: str, group: str, name: str) -> type | None:
    """Return the class of a plug-in that is not the library's own, if the project has loaded it."""
    try:
        plugin = sys.modules[module_name].find_plugin(group, name)
    except Exception:  # the library is not imported, lacks this plug-in, or fails to load it
        return None
    library = module_name.removesuffix("plugin")
    return (
        plugin if isinstance(plugin, type) and not plugin.__module__.startswith(library) else None
    )
