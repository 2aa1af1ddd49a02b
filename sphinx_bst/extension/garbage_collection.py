"""Keeps Python's garbage collector from examining the same objects again and again.

Without this, the collector takes a fifth of the time of a build with a large bibliography.
"""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from sphinx.application import Sphinx


@contextmanager
def paused() -> Iterator[None]:
    """Pause the collector. Formatting makes many objects that live long, and few cycles."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def skip_existing_objects(app: Sphinx, *_: object) -> list[str]:
    """Hide the modules and the environment from the collector, until the build has finished."""
    # Objects that the host program has frozen must stay so.
    if not gc.get_freeze_count():
        gc.freeze()
        listener: int = app.connect(
            "build-finished", lambda *_: _restore(app, listener), priority=999
        )
    return []


def _restore(app: Sphinx, listener: int) -> None:
    gc.unfreeze()
    app.disconnect(listener)
