"""Which bibliography a citation links to. There is one case for each field of `LinkRank`.

In each case the citation is in part/cites, and two bibliographies list its key.
"""

import pytest

from sphinx_bst.extension.resolve.entry_index import LinkRank

CITATION = "A\n=\n\n:cite:`roy`\n\n"


def bibliography(*options):
    return ".. bibliography::\n" + "".join(f"   :{option}\n" for option in options) + "\n"


def hidden(text):
    return ".. only:: latex\n\n" + "".join(f"   {line}\n" for line in text.splitlines())


#: For each field, the text after the citation, the other documents, and the winner.
CASES = {
    "key_case_differs": (
        bibliography("bbl: /capital.bbl"),
        {"right": bibliography()},
        "right",
    ),
    "is_hidden": (hidden(bibliography()), {"right": bibliography()}, "right"),
    "lacks_labels": (bibliography("list: bullet"), {"right": bibliography()}, "right"),
    "is_out_of_scope": (
        "B\n-\n\n:cite:empty:`roy`\n\n" + bibliography("scope: section"),
        {"right": bibliography()},
        "right",
    ),
    "is_in_other_document": (
        bibliography(),
        {"part__wrong": bibliography("scope: folder")},
        "part/cites",
    ),
    "is_for_other_document": (
        "",
        {
            "wrong": ":cite:empty:`roy`\n\n" + bibliography("filter: docname in docnames"),
            "right": bibliography("all:"),
        },
        "right",
    ),
    "scope_width": (
        "",
        {"wrong": bibliography(), "part__right": bibliography("scope: folder")},
        "part/right",
    ),
    "lists_uncited": (
        "",
        {"wrong": bibliography("all:"), "right": bibliography("scope: folder")},
        "right",
    ),
}


def linked_document(project):
    if not (links := project.build(freshenv=True)["part/cites"].links):
        return None
    (link,) = links
    path = (project.source / "part" / (link.partition("#")[0] or "cites.html")).resolve()
    return path.relative_to(project.source.resolve()).with_suffix("").as_posix()


@pytest.mark.parametrize("field", LinkRank._fields)
def test_each_field_decides_a_case(project, monkeypatch, field):
    text, others, winner = CASES[field]
    project.configure(suppress_warnings=["bst.duplicate_citation", "bst.duplicate_label"])
    project.write("capital.bbl", r"\begin{thebibliography}{}\bibitem{ROY} R\end{thebibliography}")
    project.pages(**others, part__cites="")
    project.write("part/cites.rst", CITATION + text)
    assert linked_document(project) == winner

    rank_of = LinkRank.of
    monkeypatch.setattr(LinkRank, "of", lambda *args: rank_of(*args)._replace(**{field: 0}))
    assert linked_document(project) != winner
