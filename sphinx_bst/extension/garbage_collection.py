"""Keeps Python's garbage collector from examining the same objects again and again.

Without this, the collector takes a fifth of the time of a build with a large bibliography.
"""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from sphinx.application import Sphinx

#: With Python's default, each node of a long bibliography is examined many times.
_ALLOCATIONS_BETWEEN_RUNS = 10_000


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


def relax_during_build(app: Sphinx, *_: object) -> list[str]:
    """Hide the existing objects from the collector and run it less often, until the build ends."""
    # Objects that the host program has frozen must stay so.
    if gc.get_freeze_count():
        return []
    thresholds = gc.get_threshold()

    def restore(*_: object) -> None:
        gc.unfreeze()
        gc.set_threshold(*thresholds)
        app.disconnect(listener)

    gc.freeze()
    if 0 < thresholds[0] < _ALLOCATIONS_BETWEEN_RUNS:
        gc.set_threshold(_ALLOCATIONS_BETWEEN_RUNS)
    listener = app.connect("build-finished", restore, priority=999)
    return []
