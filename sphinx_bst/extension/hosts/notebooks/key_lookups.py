"""Looking up keys while a notebook is read, and detecting when the answers have changed."""

from __future__ import annotations

import os
from collections.abc import Iterable, Set
from contextlib import suppress
from pathlib import Path
from weakref import WeakKeyDictionary

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.database.files import read_database
from sphinx_bst.database.keys import Keys
from sphinx_bst.extension.domain import CiteDomain, domain_of

#: For some databases and a word, whether the word is one of their keys.
_Answers = dict[tuple[tuple[str, ...], str], bool]
#: The keys of each set of databases. They are not in the environment, which is pickled.
_KEYS_OF_BUILD: WeakKeyDictionary[CiteDomain, dict[tuple[str, ...], Keys]] = WeakKeyDictionary()


class KeyLookup:
    """The keys of some databases. The files are opened only when a word is looked up.

    Each answer is recorded for the document that is being read.
    """

    def __init__(self, env: BuildEnvironment, files: Iterable[str]) -> None:
        self._env = env
        self.files = tuple(dict.fromkeys(map(os.path.normpath, files)))

    @classmethod
    def of_project(cls, env: BuildEnvironment) -> KeyLookup:
        """Return the lookup in the databases of ``bst_bibfiles``."""
        settings = domain_of(env).settings
        return cls(env, (str(settings.confdir / name) for name in settings.bibfiles))

    def __call__(self, word: str) -> bool:
        answer = _keys(self._env, self.files).find(word) is not None
        _recorded(self._env).setdefault(self._env.docname, {})[self.files, word] = answer
        return answer


def outdated_notebooks(app: Sphinx, env: BuildEnvironment, *_: Set[str]) -> list[str]:
    """Return the notebooks in which a word has become a key, or has stopped being one."""
    _KEYS_OF_BUILD.pop(domain_of(app.env), None)
    return [
        docname
        for docname, answers in _recorded(app.env).items()
        if docname in app.env.found_docs
        and any(
            (_keys(app.env, files).find(word) is not None) != answer
            for (files, word), answer in answers.items()
        )
    ]


def purge(app: Sphinx, env: BuildEnvironment, docname: str) -> None:
    _recorded(env).pop(docname, None)


def merge(app: Sphinx, env: BuildEnvironment, docnames: Set[str], other: BuildEnvironment) -> None:
    theirs = _recorded(other)
    _recorded(env).update((name, theirs[name]) for name in docnames if name in theirs)


def _recorded(env: BuildEnvironment) -> dict[str, _Answers]:
    answers: dict[str, _Answers] = vars(env).setdefault("bst_key_lookups", {})
    return answers


def _keys(env: BuildEnvironment, files: tuple[str, ...]) -> Keys:
    from sphinx_bst.database.index import index_of  # slow to import

    known = _KEYS_OF_BUILD.setdefault(domain_of(env), {})
    if files not in known:
        options, databases = domain_of(env).settings.options, []
        for file in files:
            with suppress(BstError):  # a bibliography that needs the file reports that
                databases.append(read_database(Path(file), options))
        known[files] = index_of(databases, options.limits).keys
    return known[files]
