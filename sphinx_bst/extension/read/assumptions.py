"""Reads a document again if something has changed that was looked up while it was read.

A doctree can depend on a setting, on a tag, or on whether a word is a key. Each such look-up is
recorded with its answer. So a changed database makes Sphinx read a notebook, and perhaps execute
it, only if an answer has changed.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Set
from typing import Any, TypeVar

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from sphinx_bst.extension.domain import CiteDomain, domain_of

_Answer = TypeVar("_Answer")


def assume(env: BuildEnvironment, question: Callable[..., _Answer], *details: Hashable) -> _Answer:
    """Return ``question(domain, *details)``, and record it for the document that is being read.

    The environment is pickled with `question`, which must therefore be a module's function.
    """
    domain = domain_of(env)
    answer = question(domain, *details)
    domain.data["assumptions"].setdefault(env.docname, {})[question, details] = answer
    return answer


def setting(env: BuildEnvironment, attribute: str) -> Any:
    """Return a field of `Settings` on which the doctree will depend."""
    return assume(env, _setting, attribute)


def _setting(domain: CiteDomain, attribute: str) -> object:
    return getattr(domain.settings, attribute)


def documents_to_read(app: Sphinx, env: BuildEnvironment, *_: Set[str]) -> list[str]:
    """Return the documents for which an answer has changed."""
    domain = domain_of(env)
    domain.keys_by_files = {}
    return [
        docname
        for docname, answers in domain.data["assumptions"].items()
        if docname in env.found_docs
        and any(question(domain, *details) != old for (question, details), old in answers.items())
    ]
