"""A build directory has nothing of a database that its pages do not show."""

import io
import zipfile
import zlib

import pytest

LIST = "\n\n.. bibliography::\n"
#: Each private word starts with "zq".
DATABASE = r"""
@string{zqname = "zqstring"}
@preamble{"% zqpreamble"}
@article{open, author = {Quill, Ada}, title = {Tides}, journal = {J}, year = 2020,
  annote = {zqannote}, file = {/home/zqfile/a.pdf}, comment = {zqcomment}, review = {zqreview},
  url = {https://ada:zqpassword@example.org/}, note = {At C:/Users/zqpath/a.pdf}, ids = {op}}
@inproceedings{child, author = {Reed, Bo}, title = {Silt}, crossref = {host}}
@article{zqkey2019, author = {Zqauthor, Cy}, title = {Zqtitle}, journal = {J}, year = 2019}
@proceedings{host, title = {Ponds}, booktitle = {Ponds}, year = 2001, annote = {zqparent}}
"""


def everything_in(directory):
    """Return all bytes of all files in lower case, with archives and inventories unpacked."""
    parts = []
    for file in filter(lambda path: path.is_file(), directory.rglob("*")):
        parts.append(data := file.read_bytes())
        if zipfile.is_zipfile(io.BytesIO(data)):
            with zipfile.ZipFile(file) as archive:
                parts += map(archive.read, archive.namelist())
        elif file.suffix == ".inv":
            parts.append(zlib.decompress(data.split(b"\n", 4)[4]))
    return b"\n".join(parts).lower()


def leaks(project):
    data = everything_in(project.folder / "build")
    assert b"tides" in data
    words = "name string preamble annote file comment review password path key author title parent"
    return [word for word in [*words.split(), "stray"] if f"zq{word}".encode() in data]


def build(project, builder="html", **arguments):
    return project.build(builder, overrides={"suppress_warnings": ["bst", "epub"]}, **arguments)


@pytest.mark.parametrize(
    ("text", "addition"),
    [
        (LIST + '   :filter: cited and year >= "1980" and not "x" in annote', ""),
        (LIST + '   :filter: author % "Quill"\n   :group-by: year\n   :bibtex:', ""),
        (LIST + LIST + "   :scope: page\n   :style: unsrt", ""),
        (" :footcite:`open` :cite:full:`open`", ""),
        (" :cite:`zkey2019`" + LIST, ""),
        (LIST, "book{zqstray, title = {T}}\n@book{zqstray2, zqstray zqstray}\n@string{zqstray}"),
        (" :cite:`bad`" + LIST, "@misc{bad, title = {T}, zqstray zqstray, annote = {zqstray}"),
        (LIST + "\n.. only:: internal\n\n   .. bibliography::\n      :all:", ""),
        (f"{LIST}\n.. only:: own\n\n   .. bibliography::\n      :all:\n      :style: alpha", ""),
    ],
)
def test_nothing_private_is_in_the_build_directory(project, text, addition):
    project.write("refs.bib", DATABASE + addition)
    project.pages(":cite:`open,child`" + text)
    build(project, verbosity=1)
    assert leaks(project) == []
    build(project, "latex")
    assert leaks(project) == []


def test_a_word_that_is_near_a_key_stores_no_key(project):
    project.write("refs.bib", DATABASE)
    project.configure(extensions=["sphinx_bst", "myst_parser"], version="1", copyright="X")
    project.write("index.md", "# Page\n\n@open and @zkey2019")
    build(project, "epub")
    assert leaks(project) == []


def test_a_search_would_find_a_listed_entry(project):
    project.write("refs.bib", DATABASE)
    project.pages(LIST + "   :all:")
    build(project, "dummy")
    assert leaks(project) == ["key", "author", "title"]


HIDDEN = """
:cite:`roy` :footcite:`ford`

.. {}

   :cite:`hale` :footcite:`plas` :cite:`nobody-knows-this`

.. bibliography::
"""


@pytest.mark.parametrize(
    "condition",
    ["only:: internal", "only:: html and internal", "ifconfig:: release == 'draft'"],
)
def test_hidden_text_reveals_none_of_its_works(project, condition):
    extensions = ["sphinx_bst", "sphinx.ext.ifconfig"]
    project.configure(extensions=extensions, release="draft")
    project.pages(HIDDEN.format(condition))
    page = project.build(tags=["internal"], warns=True)["index"]
    assert (page.lists, len(page.texts(".footnote"))) == (["[1] hale, [2] roy"], 2)
    project.configure(extensions=extensions)
    page = project.build()["index"]
    assert (page.lists, len(page.texts(".footnote"))) == (["[1] roy"], 1)
    data = everything_in(project.folder / "build")
    assert (b"dikes" in data, b"tidal mixing" in data, b"polders" in data) == (True, False, False)


@pytest.mark.parametrize(
    "condition",
    ["only:: latex", "only:: not html", "only:: latex and own", "ifconfig:: builder == 'latex'"],
)
def test_formats_share_one_numbering(project, condition):
    project.configure(extensions=["sphinx_bst", "sphinx.ext.ifconfig"])
    project.pages(f":cite:`roy`\n\n.. {condition}\n\n   :cite:`hale`{LIST}")
    page = project.build(tags=["own"])["index"]
    assert (page.citations, page.lists) == (["[2]"], ["[1] hale, [2] roy"])


def test_a_todo_that_is_left_out_lists_nothing(project):
    project.configure(extensions=["sphinx_bst", "sphinx.ext.todo"])
    project.pages(f":cite:`roy`\n\n.. todo:: Answer :cite:`hale`.{LIST}")
    assert project.build()["index"].lists == ["[1] roy"]
    page = project.build(overrides={"todo_include_todos": True})["index"]
    assert page.lists == ["[1] hale, [2] roy"]


def test_a_list_that_a_tag_leaves_out_leaves_no_gaps(project):
    project.pages(f":cite:`roy`{LIST}\n.. only:: own\n\n   .. bibliography::\n      :all:")
    assert project.build()["index"].lists == ["[1] roy"]


def test_a_list_is_not_mistaken_if_only_hidden_text_cites(project):
    project.pages(f".. only:: own\n\n   :cite:`hale`\n\n.. rubric:: Works{LIST}   :scope: page")
    assert project.build()["index"].lists == []
