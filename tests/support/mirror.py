"""A TeX Live network repository on 127.0.0.1, for testing ``sphinx-bst get``.

::

    with serve(texlive_repository("IEEEtran.bst", "plainnat.bst")) as server:
        subprocess.run(["sphinx-bst", "get", "IEEEtran"], env=os.environ | server.environment)
"""

import hashlib
import io
import lzma
import tarfile
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.support import texlive

INDEX = "/tlpkg/texlive.tlpdb.xz"


def archive(members):
    """Return a .tar.xz of `members`, which maps each name to bytes or to a TarInfo."""
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as tar:
        for name, content in members.items():
            if isinstance(content, tarfile.TarInfo):
                content.name = name
                tar.addfile(content)
            else:
                member = tarfile.TarInfo(name)
                member.size = len(content)
                tar.addfile(member, io.BytesIO(content))
    return lzma.compress(buffer.getvalue(), preset=0)


def index_entry(package, data, paths):
    """Return the paragraph of the index for a package whose archive is `data`."""
    lines = [
        f"name {package}",
        "category Package",
        f"containersize {len(data)}",
        f"containerchecksum {hashlib.sha512(data).hexdigest()}",
        "docfiles size=1",
        f' RELOC/doc/{package}/example.bst details="An example"',
        f"runfiles size={len(paths)}",
        *(f" {path if path.startswith('texmf-dist/') else f'RELOC/{path}'}" for path in paths),
        "catalogue-license lppl1.3",
    ]
    return "\n".join(lines) + "\n\n"


def repository(packages):
    """Return the files of a repository by URL path. `packages` is {name: {path: content}}."""
    archives = {name: archive(members) for name, members in packages.items()}
    index = "".join(index_entry(name, data, packages[name]) for name, data in archives.items())
    files = {f"/archive/{name}.tar.xz": data for name, data in archives.items()}
    return files | {INDEX: lzma.compress(index.encode(), preset=0)}


def texlive_repository(*names):
    """Return a repository with these files of the installed TeX Live."""
    root, packages = texlive.kpsewhich("-var-value=TEXMFDIST"), {}
    for path in map(texlive.kpsewhich, names):
        members = packages.setdefault(path.parent.name.lower(), {})
        members[path.relative_to(root).as_posix()] = path.read_bytes()
    return repository(packages)


class MirrorServer(ThreadingHTTPServer):
    """Serves `files`. A value is the content, a URL to redirect to, or a function that answers."""

    def __init__(self, files):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.files = files
        #: The paths that were requested, in order.
        self.requests = []
        self.url = f"http://127.0.0.1:{self.server_port}"
        #: Makes this server the default mirror, and keeps any proxy out of the way.
        self.environment = {"SPHINX_BST_MIRROR": self.url, "no_proxy": "*", "NO_PROXY": "*"}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        content = self.server.files.get(self.path)
        with suppress(ConnectionError):
            if callable(content):
                content(self)
            elif isinstance(content, str):
                self.answer(302, {"Location": content})
            elif content is None:
                self.answer(404, {})
            else:
                self.answer(200, {"Content-Length": len(content)}, content)

    def answer(self, status, headers, body=b""):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def serve(files):
    """Run a `MirrorServer` in a thread."""
    with MirrorServer(files) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
