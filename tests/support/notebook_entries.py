"""What the notebook tests share. The entries are invented."""

import html5lib

DATABASE = r"""
@book{reed, author = {Noor Reed}, title = {Salt Marshes}, publisher = {Sluice}, year = 2011}
@article{Abara:20, author = {Efe Abara and Jan de Wit}, title = {Mud and {CO$_2$}},
  journal = {Estuary Letters}, year = 2020}
@misc{quill, author = {Ada Quill}, title = {Ebb}, year = 1999}
"""

#: Would be live in HTML, Markdown, LaTeX or MathJax, in every place that an entry can put text.
HOSTILE = r"""
@book{"><img/src=x>, author = {{R\&D 5\% \#1 \textbackslash input\{secret\} \$x+1\$}},
  title = {\textless script\textgreater alert(1)\textless/script\textgreater{} *star* [a](b)
    \$y+1\$ \textbackslash(z\textbackslash) \textbackslash begin\{equation\}w\textbackslash
    end\{equation\} $\href{javascript:alert(1)}{q}$ $\input{secret}$},
  publisher = {P}, year = 2000}
"""

STYLE = r"""ENTRY { title } {} {}
FUNCTION {line} { write$ newline$ }
FUNCTION {book} { "\bibitem{" cite$ * "}" * line title "u" change.case$ line }
FUNCTION {article} { book }
FUNCTION {inproceedings} { book }
FUNCTION {misc} { book }
READ
ITERATE {call.type$}
"""


def parse(markup):
    return html5lib.parseFragment(markup, namespaceHTMLElements=False)


def words(tree):
    """The text that a reader sees, with single spaces."""
    return " ".join("".join(node for node in _texts(tree)).split())


def _texts(element):
    if isinstance(element.tag, str) and element.tag not in ("style", "script"):
        yield element.text or ""
        for child in element:
            yield from _texts(child)
            yield child.tail or ""


def link_targets(tree):
    """For each link inside the page, the text of the element that it leads to."""
    by_id = {element.get("id"): element for element in tree.iterfind(".//*[@id]")}
    targets = (link.get("href") for link in tree.iter("a"))
    return [words(by_id[target[1:]]) for target in targets if target.startswith("#cite-")]
