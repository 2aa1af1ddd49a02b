"""Tab completion, as a real kernel answers it. ``|`` marks the cursor."""

import pytest
from jupyter_core.utils import run_sync

from tests.support.kernel import running_kernel
from tests.support.notebook_entries import DATABASE


@pytest.fixture(scope="module")
def complete(tmp_path_factory):
    directory = tmp_path_factory.mktemp("completion")
    (directory / "refs.bib").write_text(DATABASE)
    (directory / "my papers").mkdir()
    (directory / "my papers/other.bib").write_text("@misc{wade, title = {Dunes}}")
    (directory / "journal.bst").touch()
    paper = r"\documentclass{article}\begin{document}\bibliography{other}\end{document}"
    (directory / "paper.tex").write_text(paper)
    (directory / "other.bib").write_text("@misc{wade, title = {Dunes}}")

    def complete(cell):
        """Return each offered cell, with the description of its completion."""
        text = cell.replace("|", "")
        request = run.client.kc.complete(text, cell.index("|"))
        reply = run_sync(run.client.async_wait_for_reply)(request)["content"]
        return {
            text[: item["start"]] + item["text"] + text[item["end"] :]: item["type"]
            for item in reply["metadata"]["_jupyter_types_experimental"]
        }

    with running_kernel(directory) as run:
        run("%config BstMagics.bib = 'refs.bib'")
        run("%%bst\n@misc{pasted, title = {P}, key = {P}}")
        yield complete


COMPLETIONS = [
    ("%%bst\nAs \\citet{re|", "reed"),
    ("%%bst\nAs \\citep[see][p.~3]{quill, re|} said", "reed"),
    ("%%bst\nAs [see @quill; @re|]", "reed"),
    ("%%bst\nAs @re| said", "reed"),
    ("%%bst\n{cite:t}`re|`", "reed"),
    ('%%bst\n<cite data-cite="re|">', "reed"),
    ("%%bst\n[@Abara:|", "Abara:20"),
    ("%%bst\n[@pa|", "pasted"),
    ('%%bst --bib "my papers/other.bib"\n[@wa|', "wade"),
    ("%%bst\n@misc{own, title = {T}}\n\nAs @ow|", "own"),
    ("%bst --cite quill,re|", "reed"),
    ("%bst --cite quill, re|", "reed"),
    ("%%bst plain-w|\n[@reed]", "plain-web"),
    ("%bst plain,journal|", "journal"),
    ("%bst ./jou|", "./journal.bst"),
    ("%%bst --bi|", "--bib"),
    ("%bst --bib re|", "refs.bib"),
    ("%bst --bib=re|", "refs.bib"),
    ('%bst --bib "my papers/o|', "my papers/other.bib"),
    ("%bst --template pa|", "paper.tex"),
    ("%bst --citation-style su|", "super"),
    ("%bst --option na|", "names="),
    ("%bst --option names=i|", "names=initials"),
    ("%bst --option hide=doi,mo|", "hide=doi,month"),
    ("%bst plain-web --show plain.ti|", "plain.title"),
    ("%bst --explain re|", "reed"),
    ("%%bst --based-on unsr|\nFUNCTION", "unsrt"),
    ("%%bst --based-on plain-web\nFUNCTION {plain.title} { title or.no| }", "or.nothing"),
    ("%%bst --bib paper.tex\n[@wa|", "wade"),
    ("%%bst --eval\n#1 format.n|", "format.name$"),
    ("%%bst\nFUNCTION {new.block} {}\nFUNCTION {book} { new.b| }", "new.block"),
]


@pytest.mark.parametrize(("cell", "word"), COMPLETIONS)
def test_a_word_is_completed(complete, cell, word):
    before, _, after = cell.partition("|")
    typed = next(word[:size] for size in range(len(word), 0, -1) if before.endswith(word[:size]))
    assert before.removesuffix(typed) + word + after in complete(cell)


@pytest.mark.parametrize("word", ["marsh", "Noor", "2011"])
def test_a_key_is_found_by_its_title_author_or_year_and_is_described(complete, word):
    description = "Reed 2011, Salt Marshes".replace(" ", "\N{NO-BREAK SPACE}")
    assert complete(f"%%bst\n[@{word}|]") == {"%%bst\n[@reed]": description}


def test_python_is_completed_as_before_and_a_missing_file_does_no_harm(complete):
    assert "print" in complete("prin|")
    assert complete("%%bst --bib nope.bib\n[@zzz|") == {}
