import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sphinx_bst.core.links import anchor_for, doi_url, public_fields, trusted_url, without_private


@pytest.mark.parametrize(
    ("written", "target"),
    [
        ("https://example.org/~a_b?c=1&d=%20#e", "https://example.org/~a_b?c=1&d=%20#e"),
        ("MAILTO:ida@example.org", "MAILTO:ida@example.org"),
        ("papers/a:b.pdf", "papers/a:b.pdf"),
        (' http://example.org/é "50%" ', "http://example.org/%C3%A9%20%2250%25%22"),
    ],
)
def test_a_trusted_address_becomes_printable_ascii(written, target):
    assert trusted_url(written) == target


@pytest.mark.parametrize(
    "written",
    [
        "",
        "javascript:alert(1)",
        " JavaScript:alert(1)",
        "java\tscript:alert(1)",
        "\x01javascript:alert(1)",
        "data:text/html,<b>",
        "file:///notes.txt",
    ],
)
def test_other_schemes_are_refused(written):
    assert trusted_url(written) is None


def test_a_doi_has_no_fragment_or_query():
    assert doi_url("10.1000/(a)<b>;2-#?") == "https://doi.org/10.1000/(a)%3Cb%3E;2-%23%3F"


def test_a_simple_key_is_its_own_anchor():
    assert anchor_for("Hale_1987-a") == "cite-Hale_1987-a"


@given(st.sets(st.text("ab:-/é <", max_size=4), max_size=50))
def test_anchors_are_safe_and_do_not_collide(keys):
    anchors = set(map(anchor_for, keys))
    assert len(anchors) == len(keys)
    assert all(re.fullmatch(r"cite-[\w-]*", anchor, re.ASCII) for anchor in anchors)


def test_the_fast_path_for_plain_urls_agrees_with_quoting():
    for code in range(32, 256):
        url = f"https://example.org/a{chr(code)}b"
        # A space before the URL is stripped, and keeps it off the fast path.
        assert trusted_url(url) == trusted_url(f" {url}")


@pytest.mark.parametrize(
    ("written", "target"),
    [
        ("https://doi.org/10.1890/1(2)3[4:A]2.0;2", "https://doi.org/10.1890/1(2)3%5B4:A%5D2.0;2"),
        ("https://example.org/a#b#c", "https://example.org/a#b%23c"),
        ("http://[::1]:80/a[1]", "http://[::1]:80/a%5B1%5D"),
        ("https://ada:secret@example.org/", "https://example.org/"),
        ("/home/ada/a.pdf", None),
    ],
)
def test_a_link_is_valid_and_public(written, target):
    assert trusted_url(written) == target


#: Each has "ada" or "tides" in all its parts that are private.
LOCAL_PATHS = [
    "file:///C:/Users/ada/tides.pdf",
    "FILE://localhost/Users/ada/My%20tides.pdf",
    "file:/home/ada/tides",
    r"file\:///home/ada/tides",
    "file%3A///home/ada/tides.pdf",
    "vscode://file/home/ada/tides.pdf",
    "smb://ada/share/tides.pdf",
    "/home/ada/tides.pdf",
    "/home/ada",
    "/Users/ada/My ada files/Quill et al. - 2020 - Mud, tides.pdf",
    "/Volumes/Disk of ada/tides",
    "/lab/ada/tides.pdf",
    "/data2/ada/tides",
    r"/home/ada/tides\_{1}.pdf",
    ":/home/ada/tides.pdf:pdf",
    "~/ada/tides.pdf",
    "~ada/papers/tides",
    r"\~{}/ada/tides.pdf",
    r"{\textasciitilde}/ada/tides",
    "$HOME/ada/tides.pdf",
    r"%USERPROFILE%\ada\tides.pdf",
    "C:/Users/ada/tides.pdf",
    r"C:\Users\ada\tides.pdf",
    r"c:\\Users\\ada\\tides",
    r"D:\My ada papers\Quill 2020 tides.pdf",
    r"E:\tides.pdf",
    r"C\:\\Users\\ada\\tides.pdf",
    r":C$\backslash$:/Users/ada/tides.pdf:pdf",
    r"C:{\textbackslash}Users{\textbackslash}ada{\textbackslash}tides.pdf",
    r"C:\textbackslash Users\textbackslash ada\textbackslash tides.pdf",
    r"C:$\backslash$Papers$\backslash$ada$\backslash$tides.pdf",
    r"\\ada\share\tides.pdf",
    r"\\ada.example.org\home$\ada\tides",
    "//ada/share/tides.pdf",
]


@pytest.mark.parametrize("path", LOCAL_PATHS)
@pytest.mark.parametrize(
    ("written", "public"),
    [
        ("@", ""),
        ("Draft, @", "Draft"),
        ("Draft. @. Read twice", "Draft. Read twice"),
        ("Draft (@), 2020", "Draft, 2020"),
        ("@; https://example.org/a.pdf", "https://example.org/a.pdf"),
        (r"See \url{@} too", "See too"),
        (r"\href{@}{a copy}", "{a copy}"),
        (r"\path|@|", ""),
        (r"{\em in @} only", r"{\em in} only"),
    ],
)
def test_a_local_path_is_left_out(path, written, public):
    assert without_private(written.replace("@", path)) == public


@pytest.mark.parametrize(
    ("written", "public"),
    [
        ("https://ada:secret@example.org/a", "https://example.org/a"),
        ("ftp://ada:se/c@r:et@example.org/a@b", "ftp://example.org/a@b"),
        ("https://ada@example.org:1secret@example.org", "https://example.org"),
        ("https://ada:1234@example.org", "https://example.org"),
        (r"See \url{https://:se{\_}cret@example.org}", r"See \url{https://example.org}"),
        ("https://tok_0123456789abcdefghij@example.org/a", "https://example.org/a"),
        ("ada:secret@example.org/a", "example.org/a"),
        (r"https://example.org/?a=1\&password=secret\&b=2", r"https://example.org/?a=1\&b=2"),
    ],
)
def test_a_password_is_left_out(written, public):
    assert without_private(written) == public


@pytest.mark.parametrize(
    "text",
    [
        "/dev/random and /etc/passwd, TCP/IP, and/or, /r/ and /l/, /r/ponds, I/O: a/b",
        "https://example.org/home/ada/a.pdf?from=/home/a/b and example.org/~ada/a/b.pdf",
        r"https://example.org/\~{}ada/a/b.pdf https://example.org/{~}ada/a/b.pdf",
        "https://example.org:8080/@ada https://example.org:80?to=a@b.org ftp://anonymous@example.org",
        r"\href{https://example.org:80}{ada@example.org} \url{mailto:ada@example.org}",
        "https://example.org/wiki/File:Pond.pdf and File: a history, and profile:/a",
        r"Maps $f:\R\to\R$ and $F:\Omega\times\Omega \to X$",
        r"Maps \(G:\Omega\to\Sigma\) and $ H:\Omega\to\Sigma $, and file:// URLs",
        r"Part C:\emph{Mud}\emph{Silt}, Series A:\newline\bf Mud, Part D:\\ Silt",
        r"One line \\Two\emph{three} and~/ or mud~and/or silt",
        "_static/a.pdf, ../papers/a.pdf, //example.org/a and /pub/tex/a.ps",
        "\\url{https://example.org%\n/home/ada/a.pdf}",
    ],
)
def test_other_text_stays(text):
    assert without_private(text) == text


def test_a_field_for_a_url_has_no_absolute_path():
    fields = {
        "url": "/x y/z",
        "code": "/lab/kit",
        "pdf": "/a.pdf",
        "title": "/dev/null",
        "note": "",
    }
    assert public_fields(fields) == {"title": "/dev/null", "note": ""}


@pytest.mark.parametrize(
    "title",
    ["On /var/log and /tmp/x", "Who reads ~/.ssh", "Home /work/life", r"Ponds \\Lakes\\Seas"],
)
def test_a_title_may_be_about_a_path(title):
    fields = {"title": title, "booktitle": title}
    assert public_fields(fields) == fields


@pytest.mark.parametrize("path", [p for p in LOCAL_PATHS if re.search(r"\.pdf|home|Users", p)])
def test_a_title_loses_the_path_of_a_users_file(path):
    assert public_fields({"title": f"Draft, {path}"}) == {"title": "Draft"}


@given(st.lists(st.sampled_from([*LOCAL_PATHS, *"{} \n$/\\:@", r"\url", "https://a:"]), max_size=8))
def test_braces_stay_balanced(pieces):
    text = "".join(pieces)
    public = without_private(text)
    assert public.count("{") - public.count("}") == text.count("{") - text.count("}")
