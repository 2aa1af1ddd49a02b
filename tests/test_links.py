import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sphinx_bst.core.links import anchor_for, doi_url, trusted_url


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
