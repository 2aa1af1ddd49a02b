"""Publishes the local files that the fields of the style option ``links`` name.

The style prints such a field as a link, like any URL. Here that link is replaced by one to a copy
in ``_downloads``, as ``:download:`` makes it, or it is removed.
"""

from __future__ import annotations

import filecmp
import os
import re
import shutil
from collections.abc import Iterable, Sequence
from functools import cached_property
from hashlib import md5
from pathlib import Path, PurePath
from urllib.parse import quote, unquote

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import Blocks, Inline, Link, Paragraph
from sphinx_bst.core.links import PrivacyCode, without_private
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.resolve.inputs import ProjectInputs
from sphinx_bst.extension.resolve.results import DOWNLOADS, split_named_links
from sphinx_bst.formatting.formatter import Formatter

#: One letter is a drive, and not a scheme.
_URL = re.compile(r"(?!file:|smb:|afp:)[a-z][a-z0-9+.-]+:", re.IGNORECASE)
_TEX_ESCAPES = re.compile(r"\\url|\\(?=[_%&#$~ ])|[{}]")


class LocalFiles:
    """Finds, checks and copies the files of one build. Problems go to `diagnostics`."""

    def __init__(self, inputs: ProjectInputs, diagnostics: list[Diagnostic]) -> None:
        self._inputs = inputs
        self._diagnostics = diagnostics
        self._urls: dict[tuple[Formatter, str, str, str], str | None] = {}

    @cached_property
    def _root(self) -> Path:
        return Path(os.path.realpath(self._inputs.unrecorded().srcdir))

    def with_downloads(
        self,
        body: Blocks,
        key: str,
        formatter: Formatter,
        fields: Sequence[str],
        docname: str,
    ) -> Blocks:
        """Return `body`, the text of the entry `key` in `docname`, with its local files linked."""
        text, links = split_named_links(body, fields)
        if not (text and isinstance(last := text[-1], Paragraph)):
            return body
        row: list[Inline] = []
        for field in fields:
            printed = links.get(field, "")
            if (link := (formatter, key, field, docname)) not in self._urls:
                self._urls[link] = self._url(*link, printed)
            if url := self._urls[link]:
                row += [" [", Link(url, (field,)), "]"]
        return (*text[:-1], Paragraph((*last.children, *row)))

    def _url(
        self, formatter: Formatter, key: str, field: str, docname: str, printed: str
    ) -> str | None:
        """Return the target of a field, for which the style has `printed` a URL or nothing."""
        # The style never sees an absolute path, and no cache may keep one.
        typed = formatter.catalog.private_field(key, field)
        name = _TEX_ESCAPES.sub("", typed).strip() or printed  # the field may come from a crossref
        if not name or _URL.match(name):
            return printed
        file, line = formatter.catalog.location(key) or ("", None)
        if not printed:  # it was reported as private, but is published or gets a warning
            private = (PrivacyCode.PRIVATE_TEXT_LEFT_OUT.code, key, field)
            self._diagnostics[:] = [
                item for item in self._diagnostics if (item.code, item.key, item.subject) != private
            ]
        directories = [self._root, Path(file).parent, (self._root / docname).parent]
        path, hash_sign, fragment = name.partition("#")
        for spelling, suffix in ((name, ""), (unquote(path), hash_sign + quote(fragment, "=&"))):
            if found := self._find(spelling, [self._root] if name[0] == "/" else directories):
                return (url := self._publish(found)) and url + suffix
        if _URL.match(printed):  # such as github.com/reed/pond
            return printed
        shown = "" if name[0] in "/~" or without_private(name) != name else f" '{name}'"
        message = (
            f"the {field}{shown} of '{key}' is no URL and no file inside the source directory,"
            " so it is not linked"
        )
        code = SphinxCode.LINKED_FILE_NOT_FOUND
        self._diagnostics.append(code.diagnostic(message, file, line, key, field))
        return None

    def _find(self, name: str, directories: Iterable[Path]) -> PurePath | None:
        """Return the path of a file from the source directory, if it is really inside that."""
        for directory in directories:
            try:
                path = Path(os.path.realpath(directory / name.lstrip("/")))
                relative = path.relative_to(self._root)
                is_hidden = any(part.startswith(".") for part in relative.parts)
                if not is_hidden and path.is_file() and os.access(path, os.R_OK):
                    return relative
            except (OSError, ValueError):  # outside, or not a possible name
                continue
        return None

    def _publish(self, relative: PurePath) -> str | None:
        """Copy a file to the output, and return its URL from there. A PDF or an EPUB has none."""
        app = self._inputs.unrecorded()
        if not getattr(app.builder, "download_support", False):
            return None
        # The name that :download: gives to the same file.
        directory = md5(os.fsencode(relative.as_posix()), usedforsecurity=False).hexdigest()
        name = f"{DOWNLOADS}{directory}/{relative.name}"
        original, copy = self._root / relative, Path(app.outdir, name)
        if not (copy.exists() and filecmp.cmp(original, copy)):
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(original, copy)
            os.utime(copy, ns=(original.stat().st_mtime_ns,) * 2)
        return quote(name)
