"""Reading the output of styles that write HTML.

Such output still contains the TeX of the database. So the tags are converted to TeX as well, and
the result is typeset like any other ``.bbl``.
"""

from html.parser import HTMLParser

_GROUP = "}"
#: The TeX for the start and for the end of each element.
_TAGS = {
    **dict.fromkeys(("i", "em", "cite"), (r"{\em ", _GROUP)),
    **dict.fromkeys(("b", "strong"), (r"{\bfseries ", _GROUP)),
    **dict.fromkeys(("tt", "code"), (r"{\ttfamily ", _GROUP)),
    **dict.fromkeys(("h1", "h2", "h3", "h4", "h5", "h6"), (r"\section{", _GROUP)),
    **dict.fromkeys(("p", "div", "tr"), (r"\par ", r"\par ")),
    **dict.fromkeys(("ul", "dl"), (r"\begin{itemize}\relax ", r"\end{itemize}")),
    **dict.fromkeys(("li", "dt"), (r"\item\relax ", "")),
    **dict.fromkeys(("dd", "td"), (" ", "")),
    **dict.fromkeys(("title", "script", "style"), (r"\@gobble{", _GROUP)),
    "ol": (r"\begin{enumerate}\relax ", r"\end{enumerate}"),
    "blockquote": (r"\begin{quotation}\relax ", r"\end{quotation}"),
    "sub": (r"{\@lowered ", _GROUP),
    "sup": (r"{\@raised ", _GROUP),
    "br": (r"\newline ", ""),
}


def as_tex(html: str) -> str:
    """Return `html` with its tags replaced by TeX commands."""
    converter = _TagConverter()
    converter.feed(html)
    converter.close()
    return "".join(converter.parts)


class _TagConverter(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts = [r"\makeatletter "]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "a":
            url = dict(attrs).get("href")
            self.parts.append(rf"\href{{{url}}}{{" if url else "{")
        elif tag in _TAGS:
            self.parts.append(_TAGS[tag][0])

    def handle_endtag(self, tag: str) -> None:
        self.parts.append(_GROUP if tag == "a" else _TAGS.get(tag, ("", ""))[1])

    def handle_data(self, data: str) -> None:
        self.parts.append(data.replace(r"\%", "%").replace("%", r"\%"))

    def parse_marked_section(self, i: int, report: bool = True) -> int:
        """Treat ``<![`` as text. The parser of some Python versions raises an error for it."""
        self.handle_data("<![")
        return i + len("<![")
