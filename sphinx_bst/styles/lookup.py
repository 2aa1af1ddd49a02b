"""Finding a style by its name or path, reading it, and explaining why one was not found."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import NamedTuple, Protocol

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.reading import Input, decoded_input, read_text_file
from sphinx_bst.core.text import Source
from sphinx_bst.styles import builtin, search
from sphinx_bst.styles.codes import StyleCode
from sphinx_bst.styles.options import NO_STYLE_OPTIONS, StyleOptions
from sphinx_bst.styles.suggestions import did_you_mean, near_names, suggestion

BUILT_IN = "built-in"

_SUFFIX = ".bst"
_VARIABLE = "BSTINPUTS"
#: Well-known classes and styles that `get` cannot find. TeX Live keeps only the newest AASTeX.
_NOT_IN_TEX_LIVE = re.compile(r"aastex(?:6\d*|7)\.cls|sn-[\w-]+(?:\.cls|\.bst)?|aasjournal|apa")
_OTHER_LANGUAGES = {".csl": "CSL", ".bbx": "biblatex", ".cbx": "biblatex"}


class StyleFile(NamedTuple):
    """A style that is available: a ``.bst`` file, or a built-in style."""

    #: Without directory and suffix.
    name: str
    #: ``project``, ``BSTINPUTS``, ``TeX`` or ``built-in``.
    origin: str
    #: None for a built-in style.
    path: Path | None = None

    @property
    def takes_options(self) -> bool:
        """Whether this is a built-in ``-web`` style."""
        return self.path is None and self.name in builtin.WEB_STYLES

    def read_bytes(self, options: StyleOptions = NO_STYLE_OPTIONS) -> bytes:
        """Return the text of the style. It depends on `options` only if it `takes_options`."""
        if self.path is None:
            return builtin.assemble(self.name, options).encode()
        try:
            return self.path.read_bytes()
        except OSError as error:
            problem = f"cannot read the style: {error.strerror}"
            raise BstError(
                StyleCode.STYLE_UNREADABLE.diagnostic(problem, str(self.path))
            ) from error

    def check_options(self, options: StyleOptions) -> tuple[Diagnostic, ...]:
        """Return a warning if the user has set `options` that this style cannot use."""
        if self.takes_options or not options.assignments:
            return ()
        if self.path is not None:
            reason = f"{self.name!r} is the file {self.path}, not a built-in style"
        else:
            reason = f"{self.name!r} is one of BibTeX's standard styles"
        if self.name in builtin.WEB_STYLES:
            advice = "remove or rename that file to use the built-in style"
        elif f"{self.name}-web" in builtin.WEB_STYLES:
            advice = f"use '{self.name}-web'"
        else:
            advice = f"only the built-in {', '.join(builtin.WEB_STYLES)} take options"
        problem = f"ignoring the style options {' '.join(options.assignments)}: {reason}; {advice}"
        return (StyleCode.STYLE_OPTIONS_IGNORED.diagnostic(problem),)


def find_style(name_or_path: str, directories: Sequence[Path]) -> StyleFile:
    """Find a style in `directories`, on BSTINPUTS, in the TeX installation, or else built in.

    ``.bst`` may be omitted. A relative path starts at one of `directories`, or else at the
    working directory.
    """
    if language := _OTHER_LANGUAGES.get(Path(name_or_path).suffix.lower()):
        problem = f"{name_or_path!r} is a {language} style, and only BibTeX's .bst files work here"
        raise BstError(StyleCode.STYLE_NOT_FOUND.diagnostic(problem))
    stem = name_or_path.removesuffix(_SUFFIX)
    name = Path(stem).name
    is_path = name != stem
    if is_path:
        directories = [*directories, Path()]
    located = search.locate(stem + _SUFFIX, _VARIABLE, directories)
    if is_path and not located:
        located = search.locate(name_or_path, _VARIABLE, directories)
    if located:
        return StyleFile(name, located.origin, located.path)
    if stem in builtin.STYLES:
        return StyleFile(name, BUILT_IN)
    search.clear_cache()  # the user may now install the style, and try again
    explain = _missing_path if is_path else _missing_name
    raise BstError(StyleCode.STYLE_NOT_FOUND.diagnostic(explain(stem, directories)))


def available_styles(directories: Sequence[Path]) -> list[StyleFile]:
    """Return the style that `find_style` gives for each available name, sorted by name."""
    styles: dict[str, StyleFile] = {}
    for path, origin in search.list_files(_SUFFIX, _VARIABLE, directories):
        styles.setdefault(path.stem, StyleFile(path.stem, origin, path))
    for style in builtin_styles():
        styles.setdefault(style.name, style)
    return sorted(styles.values(), key=lambda style: (style.name.casefold(), style.name))


def matching_styles(
    word: str, directories: Sequence[Path], *, prefer_exact: bool = False
) -> list[StyleFile]:
    """Return the styles whose names contain `word`, ignoring case. Raise an error if none does.

    A path matches only its own file. With `prefer_exact`, so does a whole name.
    """
    if Path(word).name != word:
        return [find_style(word, directories)]
    part = word.removesuffix(_SUFFIX).casefold()
    if matches := [
        style for style in available_styles(directories) if part in style.name.casefold()
    ]:
        exact = [style for style in matches if style.name == word.removesuffix(_SUFFIX)]
        exact = exact or [style for style in matches if style.name.casefold() == part]
        return exact if prefer_exact and exact else matches
    raise BstError(StyleCode.STYLE_NOT_FOUND.diagnostic(_missing_name(word, directories)))


def builtin_styles() -> list[StyleFile]:
    """Return the built-in styles, even those that a file of the same name hides."""
    return [StyleFile(name, BUILT_IN) for name in builtin.STYLES]


def _missing_name(name: str, directories: Sequence[Path]) -> str:
    places = ", ".join([*search.describe(_VARIABLE, directories), "the built-in styles"])
    parts = [f"cannot find the style {name!r}", f"looked in {places}"]
    if not search.has_tex():
        parts[-1] += " (TeX is not installed)"
    parts.append(
        f"{how_to_get(name, directories)}, put the .bst file in the "
        f"project, or use a built-in style ({', '.join(builtin.WEB_STYLES)})"
    )
    known = [style.name for style in available_styles(directories)]
    # `apa` and `authoryear` are no typing errors, but the user probably wants the built-in style.
    near = [other for other in builtin.WEB_STYLES if other == f"{name.lower()}-web"]
    return "; ".join(parts) + suggestion(near or near_names(name, known))


def how_to_get(name: str, directories: Sequence[Path] = ()) -> str:
    """Return the advice that puts a missing file, or a style, into the first of `directories`."""
    import shlex
    import subprocess

    if _NOT_IN_TEX_LIVE.fullmatch(name):
        return "take it from the journal's kit, because TeX Live no longer has it or never had it"
    is_found_here = not directories or Path.cwd() in map(Path.resolve, directories)
    output = [] if is_found_here else ["-o", str(directories[0])]
    # cmd.exe does not know single quotes.
    join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return f"download it with `{join(['sphinx-bst', 'get', name, *output])}`"


def _missing_path(stem: str, directories: Sequence[Path]) -> str:
    tried = dict.fromkeys((directory / (stem + _SUFFIX)).absolute() for directory in directories)
    siblings = (sibling.stem for path in tried for sibling in search.files_in(path.parent, _SUFFIX))
    near = did_you_mean(Path(stem).name, siblings)
    return f"cannot find the style {stem!r}; looked for {', '.join(map(str, tried))}{near}"


_COMMAND_LINE = re.compile(r"^[ \t]*[^%\s]", re.MULTILINE)


class StyleReadOptions(Protocol):
    """The options that decide how a style is read."""

    @property
    def limits(self) -> Limits: ...

    @property
    def style_options(self) -> StyleOptions: ...


def style_directories(databases: Iterable[str | PathLike[str]]) -> list[Path]:
    """Return where to look for a style: the working directory, and those of the databases."""
    return list(dict.fromkeys([Path(), *(Path(file).parent for file in databases)]))


def style_hint(style: str | PathLike[str] | None) -> str | None:
    """Return the name of a style that is given by name or path. The file need not exist."""
    return None if style is None else Path(style).name.removesuffix(".bst")


def read_style(
    style: str | PathLike[str], directories: Sequence[Path], options: StyleReadOptions
) -> Input:
    """Find a style by its name or path, and read it."""
    return read_style_file(find_style(str(style), directories), options)


def read_style_file(file: StyleFile, options: StyleReadOptions) -> Input:
    """Read a style, and apply the style options. Warn if the style cannot use them."""
    style_options = options.style_options
    if file.path is None:
        style = decoded_input(file.read_bytes(style_options), f"{file.name}.bst", "utf-8")
    else:
        # The user's encoding option is for their databases.
        style = read_text_file(file.path, options.limits)
        if not _COMMAND_LINE.search(style.source.text):
            raise BstError(StyleCode.EMPTY_STYLE.diagnostic("this style is empty", str(file.path)))
    diagnostics = (*style.diagnostics, *file.check_options(style_options))
    return Input(_without_endinput(style.source), diagnostics)


def _without_endinput(style: Source) -> Source:
    """Remove the last line that docstrip adds. It is harmless, but BibTeX reports an error."""
    program, mark, rest = style.text.rpartition("\n\\endinput")
    is_last = mark and not any(line.partition("%")[0].strip() for line in rest.split("\n"))
    return style._replace(text=f"{program}\n") if is_last else style
