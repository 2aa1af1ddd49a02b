"""``sphinx-bst get``, against servers on 127.0.0.1."""

import lzma
import re
import tarfile
import threading
from contextlib import ExitStack
from pathlib import Path
from urllib.error import URLError
from urllib.request import Request

import pytest

from sphinx_bst.cli import main
from sphinx_bst.styles.download import archives, repository, transfer
from sphinx_bst.styles.download.files import mirror_url
from tests.support import mirror, texlive
from tests.support.mirror import INDEX

ARCHIVE = "/archive/ponds.tar.xz"
STYLE_PATH = "bibtex/bst/ponds/pond.bst"


def ponds(style=b"pond style", **more_packages):
    files = {
        STYLE_PATH: style,
        "bibtex/bst/ponds/pond-num.bst": b"numbered",
        "bibtex/bib/ponds/pondabrv.bib": b"database",
        "tex/latex/ponds/pond.cls": b"class",
        "tex/latex/ponds/pond.sty": b"package",
    }
    base = {"texmf-dist/bibtex/bst/base/mud.bst": b"mud style"}
    return mirror.repository({"ponds": files, "base": base, **more_packages})


def with_archive(data):
    """Return a repository whose index has the right checksum for `data`."""
    index = mirror.index_entry("ponds", data, [STYLE_PATH])
    return {INDEX: lzma.compress(index.encode()), ARCHIVE: data}


@pytest.fixture
def start():
    with ExitStack() as stack:
        yield lambda files: stack.enter_context(mirror.serve(files))


@pytest.fixture(autouse=True)
def server(start, tmp_path, monkeypatch):
    server = start(ponds())
    for name, value in server.environment.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setenv("SPHINX_BST_CACHE", str(tmp_path / "cache"))
    (tmp_path / "project").mkdir()
    monkeypatch.chdir(tmp_path / "project")
    return server


@pytest.fixture
def get(capsys):
    return lambda *words: (main(["get", *words]), *capsys.readouterr())


@pytest.fixture
def failure(get):
    """Run a command that must fail and leave nothing behind, and return its message."""

    def run(*words):
        status, output, errors = get(*words, "-o", "new/styles")
        assert (status, output, list(Path().iterdir())) == (1, "", [])
        return errors.splitlines()[-1]

    return run


def written():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_writes_only_the_named_files(get):
    status, output, errors = get("pond", "mud.bst", "pond.bst")
    assert (status, written()) == (0, {"pond.bst": b"pond style", "mud.bst": b"mud style"})
    assert output.splitlines() == [
        "wrote pond.bst (package: ponds, licence: lppl1.3)",
        "wrote mud.bst (package: base, licence: lppl1.3)",
    ]
    assert errors.splitlines() == [
        "downloading the index of TeX Live",
        "downloading the package ponds",
        "downloading the package base",
    ]


def test_other_kinds_of_file_in_a_new_directory(get, server):
    assert get("pondabrv.bib", "pond.cls", "pond.sty", "-o", "a/b")[0] == 0
    assert list(map(written().get, ["a/b/pondabrv.bib", "a/b/pond.cls", "a/b/pond.sty"])) == [
        b"database",
        b"class",
        b"package",
    ]
    assert server.requests == [INDEX, ARCHIVE]


@texlive.needs_texlive
def test_a_downloaded_style_works_without_tex(get, server, monkeypatch, capsys):
    server.files = mirror.texlive_repository("IEEEtran.bst")
    monkeypatch.setenv("PATH", "")
    assert get("IEEEtran")[0] == 0
    assert main(["render", str(texlive.SAMPLE), "--style", "IEEEtran", "--to", "text"]) == 0
    assert "vol. 41, no. 3" in " ".join(capsys.readouterr().out.split())


def test_the_flag_wins_over_the_variable(get, server, start):
    other = start({f"/tlnet{path}": data for path, data in ponds(b"other").items()})
    get("pond", "--mirror", f"{other.url}/tlnet/")
    assert (written(), server.requests) == ({"pond.bst": b"other"}, [])


def test_the_default_mirror_uses_https(monkeypatch):
    monkeypatch.delenv("SPHINX_BST_MIRROR")
    assert mirror_url(None) == "https://mirror.ctan.org/systems/texlive/tlnet/"


@pytest.mark.parametrize("url", ["", "tlnet", "file:///tlnet", "http://"])
def test_a_mirror_is_an_http_url(url, failure):
    assert failure("pond", "--mirror", url).endswith("[bad_option]")


def test_a_proxy_is_used(get, server, start, monkeypatch):
    proxy = start({server.url + path: data for path, data in ponds(b"by proxy").items()})
    monkeypatch.delenv("no_proxy")
    monkeypatch.delenv("NO_PROXY")
    monkeypatch.setenv("http_proxy", proxy.url)
    get("pond")
    assert (written(), server.requests) == ({"pond.bst": b"by proxy"}, [])


def test_a_file_that_differs_is_kept(get):
    Path("pond.bst").write_bytes(b"edited")
    Path("mud.bst").write_bytes(b"mud style")
    Path("pond.cls").symlink_to("absent")
    Path("pond.sty").mkdir()
    status, output, errors = get("pond", "mud", "pond.cls", "pond.sty")
    assert (status, written()) == (1, {"pond.bst": b"edited", "mud.bst": b"mud style"})
    assert output.startswith("already have mud.bst")
    assert errors.count("[style_not_copied]") == 3


@pytest.mark.parametrize(
    ("name", "ending"),
    [
        ("pnod", "'pnod.bst'; did you mean 'pond'?"),
        ("POND", "'POND.bst'; did you mean 'pond' or 'pond-num'?"),
        ("base", "'base.bst'; did you mean 'mud'?"),
        ("pont.cls", "'pont.cls'; did you mean 'pond.cls'?"),
        ("example", "TeX Live has no file 'example.bst'"),
        ("../ponds/pond", "TeX Live has no file '../ponds/pond.bst'"),
        ("apa-web", "'apa-web' is built in, and needs no download"),
    ],
)
def test_an_unknown_name(name, ending, failure, server):
    assert failure(name).endswith(f"{ending} [not_in_tex_live]")
    assert server.requests == [INDEX]


def test_an_unknown_name_does_not_stop_the_others(get):
    assert (get("absent", "mud")[0], list(written())) == (1, ["mud.bst"])


def test_the_index_is_cached_until_a_name_is_missing(get, server):
    get("mud")
    get("pond")
    assert server.requests.count(INDEX) == 1
    server.files = ponds(fens={"bibtex/bst/fens/fen.bst": b"new"})
    get("absent", "fen")
    assert (written()["fen.bst"], server.requests.count(INDEX)) == (b"new", 2)


def test_a_wrong_checksum_refreshes_the_index(get, server):
    get("mud")
    server.files = ponds(b"updated")
    assert (get("pond")[0], written()["pond.bst"]) == (0, b"updated")


def test_index_and_archive_come_from_the_same_mirror(get, server, start):
    old, new = start(ponds(b"old")), start(ponds(b"new"))
    server.files = {INDEX: old.url + INDEX, ARCHIVE: new.url + ARCHIVE}
    get("pond", "-o", "first")
    server.files[INDEX] = new.url + INDEX
    get("pond", "-o", "cached")
    old.files = {}
    get("pond", "-o", "after")
    assert written() == {
        "first/pond.bst": b"old",
        "cached/pond.bst": b"old",
        "after/pond.bst": b"new",
    }
    assert ARCHIVE not in server.requests


def test_a_redirect_that_shows_no_mirror(get, server):
    server.files |= {"/blob/17": server.files[INDEX], INDEX: "/blob/17"}
    assert (get("pond")[0], list(written())) == (0, ["pond.bst"])


def test_a_redirect_never_leaves_https(tmp_path):
    """This needs no connection, so the test needs no certificate."""
    request, handler = Request("https://127.0.0.1/a"), transfer._SecureRedirectHandler()
    with (tmp_path / "response").open("w") as response:
        assert handler.redirect_request(request, response, 302, "", {}, "https://127.0.0.1/b")
        with pytest.raises(URLError, match="not HTTPS"):
            handler.redirect_request(request, response, 302, "", {}, "http://127.0.0.1/b")


def cut_short(handler):
    handler.answer(200, {"Content-Length": 1000}, b"x" * 10)


@pytest.mark.parametrize(
    ("path", "content", "reason"),
    [
        (INDEX, None, "HTTP 404"),
        (INDEX, INDEX, "HTTP 302"),
        (INDEX, cut_short, "closed after 10 of 1,000 bytes"),
        (INDEX, lambda handler: handler.wfile.write(b"hello\r\n"), "not valid HTTP"),
        (INDEX, b"<html>Please log in</html>", "not a valid .xz file"),
        (INDEX, ponds()[INDEX][:-20], "truncated"),
        (INDEX, lzma.compress(b"other text"), "not an index"),
        (ARCHIVE, None, "HTTP 404"),
        (ARCHIVE, cut_short, "closed after"),
        (ARCHIVE, ponds()[ARCHIVE][:-20], "checksum differs"),
        (ARCHIVE, ponds(b"tampered")[ARCHIVE], "checksum differs"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_mirror(path, content, reason, failure, server, get):
    server.files[path] = content
    message = failure("pond")
    assert server.url + path in message
    assert reason in message
    server.files = ponds()
    assert get("pond")[0] == 0


def test_a_server_that_has_stopped(failure):
    with mirror.serve({}) as stopped:
        pass
    assert "refused" in failure("pond", "--mirror", stopped.url)


def test_a_silent_server(failure, server, monkeypatch):
    monkeypatch.setattr(transfer, "TIMEOUT_SECONDS", 0.05)
    finished = threading.Event()
    server.files[INDEX] = lambda _: finished.wait()
    try:
        assert "timed out" in failure("pond")
    finally:
        finished.set()


@pytest.mark.parametrize(
    ("module", "limit", "value", "reason"),
    [
        (transfer, "MAX_SECONDS", -1, "takes more than"),
        (repository, "MAX_INDEX_BYTES", 100, "too large"),
        (repository, "MAX_ARCHIVE_BYTES", 100, "too large"),
        (archives, "MAX_UNPACKED_BYTES", 1 << 20, "unpacks to over 1,048,576 bytes"),
    ],
)
def test_limits(module, limit, value, reason, failure, server, monkeypatch):
    monkeypatch.setattr(module, limit, value)
    server.files = ponds(bytes(2 << 20))
    assert reason in failure("pond")


def test_the_size_limit_needs_no_content_length(failure, server, monkeypatch):
    monkeypatch.setattr(repository, "MAX_INDEX_BYTES", 100)
    server.files[INDEX] = lambda handler: handler.answer(200, {}, bytes(1000))
    assert "too large" in failure("pond")


def link(kind):
    member = tarfile.TarInfo()
    member.type, member.linkname = kind, "other.bst"
    return member


@pytest.mark.parametrize(
    "data",
    [
        mirror.archive({"other.bst": b"other", STYLE_PATH: link(tarfile.SYMTYPE)}),
        mirror.archive({"other.bst": b"other", STYLE_PATH: link(tarfile.LNKTYPE)}),
        mirror.archive({STYLE_PATH: link(tarfile.DIRTYPE)}),
        mirror.archive({"../pond.bst": b"other", "doc/pond.bst": b"other"}),
        lzma.compress(b"no tar" * 200),
        lzma.compress(lzma.decompress(mirror.archive({STYLE_PATH: bytes(2000)}))[:1500]),
    ],
    ids=["symbolic link", "hard link", "directory", "other paths", "no tar", "short tar"],
)
def test_an_archive_without_the_file(data, failure, server):
    server.files = with_archive(data)
    assert failure("pond").endswith("[download_damaged]")


def test_other_members_are_never_written(get, server, tmp_path):
    members = {"../outside.bst": b"x", f"{tmp_path}/absolute.bst": b"x", f"./{STYLE_PATH}": b"ok"}
    server.files = with_archive(mirror.archive(members))
    get("pond")
    assert [path.name for path in tmp_path.rglob("*.bst")] == ["pond.bst"]
    assert written() == {"pond.bst": b"ok"}


def test_no_other_module_can_use_the_network():
    root = texlive.TESTS.parent
    pattern = re.compile(
        r"^\s*(?:import|from) (?:socket|ssl|http|urllib\.request|requests)\b", re.M
    )
    sources = [*root.glob("sphinx_bst/**/*.py"), *root.glob("ipython_ext/**/*.py")]
    users = [path for path in sources if pattern.search(path.read_text("utf-8"))]
    assert users == [root / "sphinx_bst/download/transfer.py"]
