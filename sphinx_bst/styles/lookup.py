"""From a style's name to its text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from sphinx_bst.diagnostics import BstError, Diagnostic
from sphinx_bst.styles import builtin, search
from sphinx_bst.styles.codes import StyleCode
from sphinx_bst.styles.options import NO_STYLE_OPTIONS, StyleOptions

BUILT_IN = "built-in"

_SUFFIX = ".bst"
_VARIABLE = "BSTINPUTS"
_OTHER_LANGUAGES = {".csl": "CSL", ".bbx": "biblatex", ".cbx": "biblatex"}


class StyleFile(NamedTuple):
    #: Without folder and suffix.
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
        if f"{self.name}-web" in builtin.WEB_STYLES:
            advice = f"use '{self.name}-web'"
        else:
            advice = f"only the built-in {', '.join(builtin.WEB_STYLES)} take options"
        problem = f"ignoring the style options {' '.join(options.assignments)}: {reason}; {advice}"
        return (StyleCode.STYLE_OPTIONS_IGNORED.diagnostic(problem),)


def find_style(name_or_path: str, folders: Sequence[Path]) -> StyleFile:
    """The style in `folders`, on BSTINPUTS, in the TeX installation, or else built in.

    ``.bst`` may be left off. A relative path starts at one of `folders`, or else at the
    working directory.
    """
    if language := _OTHER_LANGUAGES.get(Path(name_or_path).suffix.lower()):
        problem = f"{name_or_path!r} is a {language} style, and only BibTeX's .bst files work here"
        raise BstError(StyleCode.STYLE_NOT_FOUND.diagnostic(problem))
    stem = name_or_path.removesuffix(_SUFFIX)
    name = Path(stem).name
    is_path = name != stem
    if is_path:
        folders = [*folders, Path()]
    found = search.locate(stem + _SUFFIX, _VARIABLE, folders)
    if is_path and not found:
        found = search.locate(name_or_path, _VARIABLE, folders)
    if found:
        return StyleFile(name, found.origin, found.path)
    if stem in builtin.STYLES:
        return StyleFile(name, BUILT_IN)
    search.forget_answers()  # the user may now install the style, and try again
    explain = _missing_path if is_path else _missing_name
    raise BstError(StyleCode.STYLE_NOT_FOUND.diagnostic(explain(stem, folders)))


def available_styles(folders: Sequence[Path]) -> list[StyleFile]:
    """For each name within reach, the style that `find_style` gives; in order of name."""
    styles: dict[str, StyleFile] = {}
    for path, origin in search.list_files(_SUFFIX, _VARIABLE, folders):
        styles.setdefault(path.stem, StyleFile(path.stem, origin, path))
    for style in builtin_styles():
        styles.setdefault(style.name, style)
    return sorted(styles.values(), key=lambda style: (style.name.casefold(), style.name))


def matching_styles(word: str, folders: Sequence[Path]) -> list[StyleFile]:
    """The styles within reach that have `word` in their name, in either case. One at least.

    A path matches just its own file.
    """
    if Path(word).name != word:
        return [find_style(word, folders)]
    part = word.removesuffix(_SUFFIX).casefold()
    if matches := [style for style in available_styles(folders) if part in style.name.casefold()]:
        return matches
    raise BstError(StyleCode.STYLE_NOT_FOUND.diagnostic(_missing_name(word, folders)))


def builtin_styles() -> list[StyleFile]:
    """The built-in styles, even those that a file of the same name hides."""
    return [StyleFile(name, BUILT_IN) for name in builtin.STYLES]


def _missing_name(name: str, folders: Sequence[Path]) -> str:
    places = [*search.describe(_VARIABLE, folders), "the built-in styles"]
    near = _suggestion(name, (style.name for style in available_styles(folders)))
    return f"cannot find the style {name!r}; looked in {', '.join(places)}{near}"


def _missing_path(stem: str, folders: Sequence[Path]) -> str:
    tried = dict.fromkeys((folder / (stem + _SUFFIX)).absolute() for folder in folders)
    siblings = (sibling.stem for path in tried for sibling in search.files_in(path.parent, _SUFFIX))
    near = _suggestion(Path(stem).name, siblings)
    return f"cannot find the style {stem!r}; looked for {', '.join(map(str, tried))}{near}"


def _suggestion(name: str, known: Iterable[str]) -> str:
    """A question that offers the known names nearest to `name`, to end a message with."""
    from difflib import get_close_matches

    by_folded = {other.casefold(): other for other in known}
    near = get_close_matches(name.casefold(), by_folded, cutoff=0.7)
    return f"; did you mean {' or '.join(repr(by_folded[n]) for n in near)}?" if near else ""
