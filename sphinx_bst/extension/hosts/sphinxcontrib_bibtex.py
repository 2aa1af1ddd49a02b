"""Stops a build that loads sphinxcontrib-bibtex too, with a message that says what to change."""

from __future__ import annotations

from typing import NoReturn

from sphinx.application import Sphinx
from sphinx.config import Config

OLD_EXTENSION = "sphinxcontrib.bibtex"


def setup(app: Sphinx) -> None:
    if OLD_EXTENSION in app.config.extensions:
        _refuse(
            f"Remove '{OLD_EXTENSION}' from extensions in conf.py; sphinx_bst reads its bibtex_* "
            "settings. In a Jupyter Book, move those settings under 'sphinx: config:' in "
            "_config.yml."
        )
    if OLD_EXTENSION in app.extensions:
        # Sphinx records an extension after those that it loads.
        loaded = list(app.extensions)
        later = loaded[loaded.index(OLD_EXTENSION) :]
        _refuse_request(next((name for name in later if name in app.config.extensions), None))
    _watch_later_extensions(app)
    app.connect("config-inited", _drop_version_requirement)


def _watch_later_extensions(app: Sphinx) -> None:
    """Check each extension before it is loaded. Sphinx has no event for that."""
    load_extension = app.registry.load_extension
    being_loaded: list[str] = []

    def load_unless_old(app: Sphinx, extname: str) -> None:
        if extname == OLD_EXTENSION:
            _refuse_request(being_loaded[0] if being_loaded else None)
        being_loaded.append(extname)
        try:
            load_extension(app, extname)
        finally:
            being_loaded.pop()

    app.registry.load_extension = load_unless_old  # type: ignore[method-assign]


def _drop_version_requirement(app: Sphinx, config: Config) -> None:
    if OLD_EXTENSION in (config.needs_extensions or {}):
        needs = config.needs_extensions.items()
        config.needs_extensions = {
            name: version for name, version in needs if name != OLD_EXTENSION
        }


def _refuse_request(requester: str | None) -> NoReturn:
    if requester is None:
        _refuse(f"Remove the call app.setup_extension('{OLD_EXTENSION}') from conf.py.")
    _refuse(
        f"The extension '{requester}' loads {OLD_EXTENSION}. Remove '{requester}' from extensions "
        "in conf.py. If it provides a style, set bst_style instead."
    )


def _refuse(advice: str) -> NoReturn:
    # Sphinx would bury an ExtensionError in a crash report.
    raise SystemExit(
        f"ERROR: sphinx_bst and {OLD_EXTENSION} cannot both be loaded: each defines :cite: and "
        f"the bibliography directive. {advice}"
    )
