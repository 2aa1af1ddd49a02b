"""``sphinx-bst get``, against servers on 127.0.0.1."""

import lzma
import re
import ssl
import subprocess
import tarfile
import threading
from contextlib import ExitStack
from itertools import chain, repeat
from pathlib import Path

import pytest

from sphinx_bst.cli import main
from sphinx_bst.styles import builtin
from sphinx_bst.styles.download import index, repository, transfer
from sphinx_bst.styles.download.files import mirror_url
from sphinx_bst.styles.options import NO_STYLE_OPTIONS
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
    entry = mirror.index_entry("ponds", data, [STYLE_PATH])
    return {INDEX: lzma.compress(entry.encode()), ARCHIVE: data}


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
        "sphinx-bst: information: TeX Live also has pond.cls, which a template may need "
        "[related_file]",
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
        ("POND", "did you mean 'pond.cls' or 'pond.sty' or 'pond' or 'pond-num'?"),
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


@pytest.fixture
def secure(start, tmp_path):
    """A server with a certificate of its own, which is in the file `certificate`."""
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    options = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([*command.split(), *options], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    server = start(ponds(b"secure"))
    server.finish_request = lambda connection, address: server.RequestHandlerClass(
        context.wrap_socket(connection, server_side=True), address, server
    )
    server.handle_error = lambda *_: None
    server.url, server.certificate = server.url.replace("http", "https"), str(certificate)
    return server


@pytest.mark.needs("openssl")
@pytest.mark.parametrize("store", ["system", "certifi"])
def test_certificates_come_from_the_system_and_from_certifi(get, secure, monkeypatch, store):
    for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):
        monkeypatch.delenv(name, raising=False)
    if store == "system":
        monkeypatch.setenv("SSL_CERT_FILE", secure.certificate)
    else:
        monkeypatch.setattr("requests.adapters.DEFAULT_CA_BUNDLE_PATH", secure.certificate)
    assert (get("pond", "--mirror", secure.url)[0], written()) == (0, {"pond.bst": b"secure"})


@pytest.mark.needs("openssl")
def test_a_redirect_never_leaves_https(failure, secure, server, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", secure.certificate)
    secure.files = {INDEX: server.url + INDEX}
    assert "not HTTPS" in failure("pond", "--mirror", secure.url)
    assert server.requests == []


def redirector(*mirrors, status=302):
    """Return an answer that leads to each of `mirrors` in turn, and then to the last."""
    urls = chain((mirror.url for mirror in mirrors), repeat(mirrors[-1].url))
    return lambda handler: handler.answer(status, {"Location": next(urls) + INDEX})


@pytest.mark.needs("openssl")
def test_bad_mirrors_are_named_and_skipped(get, server, start, secure):
    robots, good = start({INDEX: b"<html>Are you human?</html>"}), start(ponds(b"good"))
    server.files = {INDEX: redirector(secure, robots, good, status=308)}
    status, _, errors = get("pond")
    assert (status, written()) == (0, {"pond.bst": b"good"})
    assert f"{secure.url}{INDEX}: its certificate is not trusted" in errors
    assert robots.url in errors


def test_a_mirror_without_the_archive_is_skipped(get, server, start):
    server.files = {INDEX: redirector(start({INDEX: ponds()[INDEX]}), start(ponds()))}
    assert get("pond")[0] == 0


def test_the_redirector_is_asked_a_few_times_only(failure, server, start):
    bad = start({})
    server.files = {INDEX: redirector(bad)}
    message = failure("pond")
    assert f"{bad.url}{INDEX}: HTTP 404" in message
    assert "--mirror" in message
    assert len(server.requests) == 4


def test_no_password_is_sent(get, server, tmp_path, monkeypatch):
    def answer(handler):
        headers.append(handler.headers["Authorization"])
        handler.answer(200, {}, ponds()[INDEX])

    headers = []
    (tmp_path / "netrc").write_text("default login ada password secret\n")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    server.files[INDEX] = answer
    assert (get("pond")[0], headers) == (0, [None])


def test_a_class_comes_with_the_files_of_its_package_that_it_loads(get, server):
    files = {
        "fen.cls": rb"\RequirePackage[a]{natbib, fen-base}\input{\@journal.rtx} % fen.cfg",
        "fen-base.sty": rb"\InputIfFileExists{fen.def}{}{}",
        **dict.fromkeys(["fen.def", "a.rtx", "b.rtx", "fen.cfg", "slides.cls"], b"x"),
    }
    server.files = ponds(fens={f"tex/latex/fens/{name}": data for name, data in files.items()})
    assert get("fen.cls")[0] == 0
    assert sorted(written()) == ["a.rtx", "b.rtx", "fen-base.sty", "fen.cls", "fen.def"]
    assert "did you mean 'fen.cls'" in get("fen")[2]


def cut_short(handler):
    handler.answer(200, {"Content-Length": 1000}, b"x" * 10)


@pytest.mark.parametrize(
    ("path", "content", "reason"),
    [
        (INDEX, None, "HTTP 404"),
        (INDEX, INDEX, "HTTP 302"),
        (INDEX, cut_short, "closed before the end"),
        (INDEX, lambda handler: handler.wfile.write(b"hello\r\n"), "not valid HTTP"),
        (INDEX, b"<html>Please log in</html>", "not a valid .xz file"),
        (INDEX, ponds()[INDEX][:-20], "truncated"),
        (INDEX, lzma.compress(b"other text"), "not an index"),
        (ARCHIVE, None, "HTTP 404"),
        (ARCHIVE, cut_short, "closed before the end"),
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
        (index, "MAX_UNPACKED_BYTES", 1 << 20, "unpacks to over 1,048,576 bytes"),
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
    assert users == [root / "sphinx_bst/styles/download/transfer.py"]


def test_a_paper_gets_all_that_it_lacks(get, server, monkeypatch, capsys):
    monkeypatch.setenv("PATH", "")
    files = {
        "tex/latex/fens/fen.cls": rb"\LoadClass{article}\def\j{bog}\input{\j.rtx}",
        "tex/latex/fens/bog.rtx": rb"\bibliographystyle{bog}",
        "bibtex/bst/fens/bog.bst": builtin.assemble("unsrt", NO_STYLE_OPTIONS).encode(),
        "bibtex/bib/fens/fenabrv.bib": b'@string{fl = "Fen Letters"}',
    }
    server.files = ponds(fens=files)
    Path("paper").mkdir()
    Path("paper/a.bib").write_text("@article{a, author={A B}, title={T}, journal=fl, year=2001}")
    Path("paper/main.tex").write_text(
        r"\documentclass{fen}\begin{document}\cite{a}\bibliography{fenabrv,a}\end{document}"
    )
    assert get("paper/main.tex")[0] == 0
    assert {f"paper/{Path(name).name}" for name in files} <= written().keys()
    assert main(["render", "paper/main.tex", "--to", "text", "--strict"]) == 0
    assert "Fen Letters" in capsys.readouterr().out
    server.requests.clear()
    assert ("lacks no file" in get("paper/main.tex")[2], server.requests) == (True, [])
