"""Turning TeX into spans of text without tokens, as far as it consists of known fragments."""

from __future__ import annotations

import re
from collections.abc import Sequence

from sphinx_bst.core.links import trusted_url
from sphinx_bst.tex.fragments import (
    JOINER,
    MAX_DEPTH,
    NEXT_STYLE,
    NO_LIGATURE,
    UNSKIP,
    NotReusableError,
    Output,
    Trial,
)
from sphinx_bst.tex.inlines import SPACES, Span
from sphinx_bst.tex.ligatures import with_ligatures
from sphinx_bst.tex.text_style import TextStyle
from sphinx_bst.tex.typesetter import Typesetter
from sphinx_bst.tex.urls import full_url

_BLANKS = r"[ \t\n]*"
#: What can follow a backslash in a fragment. A trial decides whether it is a whole one, so the
#: names here only tell where a longer fragment is worth trying.
_AFTER_BACKSLASH = (
    r"url\{[^\\{}$%\s]+\}",
    rf"penalty[0-9][ \n]{_BLANKS}",
    rf"bib(?:info|field){_BLANKS}\{{\w+\}}{_BLANKS}\{{",
    rf"[A-Za-z]+{_BLANKS}\{{?",
    rf"[ \n]{_BLANKS}",
    r"""['`^"~=.](?:[A-Za-z]|\{(?:[A-Za-z]|\\i)\})""",
    r"[^\t]?",
)
_WHOLE_GROUP = r"""\\(?:[A-Za-z]+(?:\{[A-Za-z]\}| [A-Za-z])?|['`^"]\\i)\}"""
#: In a URL, %20 is no comment.
COMMENT = r"%(?![0-9A-Fa-f]{2}).*\n"
_FRAGMENT = re.compile(
    rf"(\\(?:{'|'.join(_AFTER_BACKSLASH)})|\{{(?:{_WHOLE_GROUP})?|\}}|~|\$|#|{COMMENT}[ \t]*|%)"
)
_BLANK_RUN = re.compile("[ \t]+")
_LONGEST_LOOKED_UP = 100
_SAMPLE_URL = r"\url{https://example.org/}"


class TextReader:
    """Reads pieces of one source. It never changes the state of TeX."""

    def __init__(self, tex: Typesetter) -> None:
        self._tex = tex
        #: By text style and fragment. None marks a fragment that the main loop must run.
        self._outputs: dict[TextStyle, dict[str, Output | None]] = {}
        #: For each fragment, the end of the entry in which it first occurred.
        self._first_seen: dict[str, int] = {}
        #: The tokens and registers on which the outputs depend, with their values.
        self._dependencies: dict[str, object] = {}
        #: Those that have changed while an output depended on them. They are not trusted again.
        self._changeable: set[str] = set()

    def forget_outdated(self, keys: set[str]) -> bool:
        """Forget all outputs if one depends on a change to `keys`, and return whether it does."""
        dependencies = self._dependencies
        used = filter(dependencies.__contains__, keys)
        if changed := {key for key in used if self._value_of(key) != dependencies[key]}:
            self._changeable |= changed
            self._outputs.clear()
            dependencies.clear()
        return bool(changed)

    def stops_at(self, source: str, position: int, style: TextStyle) -> bool:
        """Return whether the fragment at `position` is known to need the main loop."""
        if not (match := _FRAGMENT.match(source, position, position + _LONGEST_LOOKED_UP)):
            return False
        return match[0] == "}" or self._outputs.get(style, {}).get(match[0], True) is None

    def read(
        self, source: str, style: TextStyle, *, is_cut_off: bool = False
    ) -> tuple[str, list[TextStyle], int]:
        """Return the text that `source` prints, its styles, and how much of `source` was read.

        Reading stops before the first thing that needs the main loop, and before the braces around
        it. The text has the marks of `fragments` in it.
        """
        parts = _FRAGMENT.split(source)  # the fragments are at the odd indexes
        if is_cut_off and len(parts) > 1:
            del parts[-2:]
        texts, styles = parts.copy(), [style]
        outputs = self._outputs.get(style) or {}
        #: The fragments whose brace is open.
        opened: list[Output] = []
        #: The number of parts and of styles before the first of them.
        checkpoint = 0, 0
        for index in range(1, len(parts), 2):
            if (output := outputs.get(parts[index])) is None:
                output = self._other_output(parts[index], styles[-1], opened)
            if output is None or (output.closing and len(opened) == MAX_DEPTH):
                del texts[index:]
                break
            if output.closing:
                if not opened:
                    checkpoint = index, len(styles)
                opened.append(output)
            texts[index] = output.text
            if output.styles:
                styles += output.styles
                outputs = self._outputs.get(styles[-1]) or {}
        if opened:
            del texts[checkpoint[0] :], styles[checkpoint[1] :]
        elif len(texts) == len(parts) and not is_cut_off:
            return "".join(texts), styles, len(source)
        return "".join(texts), styles, sum(map(len, parts[: len(texts)]))

    def _other_output(self, fragment: str, style: TextStyle, opened: list[Output]) -> Output | None:
        """Return the output of a closing brace, a URL, or a fragment that is not known yet."""
        if fragment == "}":
            if not opened:
                return None
            opening = opened[-1]
            output = opening.closing if style == opening.inside else opening.closing_of_group
            if output:
                opened.pop()
            return output
        if fragment.startswith(r"\url{") and fragment.endswith("}"):
            return self._url_output(fragment[len(r"\url{") : -1], style)
        return self._output_of(fragment, style)

    def _url_output(self, url: str, style: TextStyle) -> Output | None:
        """Return the output for a sample, with `url` in place of the sample's URL."""
        if not (self._tex.is_built_in(r"\url") and (sample := self._output_of(_SAMPLE_URL, style))):
            return None
        url_style, style_after = sample.styles
        if url_style.family != "mono" and with_ligatures(url) != url:
            return None
        if not (target := trusted_url(full_url(url) or "")):
            return None
        styles = TextStyle(target, *url_style[1:]), style_after
        return Output(f"{NEXT_STYLE}{url}{NEXT_STYLE}", styles)

    def _output_of(self, fragment: str, style: TextStyle) -> Output | None:
        outputs, entry_end = self._outputs.setdefault(style, {}), self._tex.tokenizer.end
        if fragment in outputs:
            return outputs[fragment]
        # A trial costs more than a run. And only the first use of a macro can give a warning.
        if self._first_seen.setdefault(fragment, entry_end) == entry_end:
            return None
        trial, outputs[fragment] = Trial(self._tex, style), None
        try:
            output = trial.output_of(fragment)
        except NotReusableError:
            return None
        if self._changeable.isdisjoint(trial.dependencies):
            self._dependencies.update((key, self._value_of(key)) for key in trial.dependencies)
            outputs[fragment] = output
        return outputs[fragment]

    def _value_of(self, key: str) -> object:
        tex = self._tex
        return [table.current.get(key) for table in (tex.meanings, tex.numbers, tex.token_lists)]


def printed_spans(text: str, styles: Sequence[TextStyle]) -> list[Span]:
    """Return the spans for a result of `TextReader.read`, with single spaces and ligatures."""
    text = text.replace("\n  ", " ").replace("\n", " ")
    if "  " in text or "\t" in text:
        text = _BLANK_RUN.sub(" ", text)
    text = text.replace(JOINER, "")
    while UNSKIP in text:
        before, _, after = text.partition(UNSKIP)
        end = len(before.rstrip(NO_LIGATURE + NEXT_STYLE))
        text = before[: end - before.endswith(tuple(SPACES), 0, end)] + before[end:] + after
    printed = with_ligatures(text).replace(NO_LIGATURE, "").split(NEXT_STYLE)
    as_typed: list[str] = []
    spans: list[Span] = []
    for index, style in enumerate(styles):
        if style.family == "mono":
            as_typed = as_typed or text.replace(NO_LIGATURE, "").split(NEXT_STYLE)
            printed[index] = as_typed[index]
        if printed[index]:
            spans.append((style, printed[index]))
    return spans
