"""A Sphinx project in a temporary directory, and a reader for the pages that it builds."""

import io
import os
import re
import time
from collections import Counter
from textwrap import dedent
from unittest.mock import patch
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup
from sphinx import locale
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.docutils import docutils_namespace, patch_docutils

from tests.support.texlive import DATA

WORKS = (DATA / "works.bib").read_text("utf-8")
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")


def listed(*options, files="", keys=()):
    """Return a ``bibliography`` directive."""
    lines = [f".. bibliography:: {files}", *options, "", *keys]
    return "\n\n" + "\n   ".join(lines) + "\n\n"


class Project:
    def __init__(self, folder):
        self.folder = folder
        self.source = folder / "source"
        self.write("refs.bib", WORKS)
        self.configure()

    def configure(self, **settings):
        """Write conf.py, one setting a line. None leaves a setting out."""
        defaults = {"extensions": ["sphinx_bst"], "bst_bibfiles": ["refs.bib"], "project": "Test"}
        chosen = {**defaults, **settings}.items()
        self.write("conf.py", "".join(f"{k} = {v!r}\n" for k, v in chosen if v is not None))

    def write(self, name, text):
        path = self.source / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(dedent(text).lstrip("\n"), "utf-8")
        # The file system's clock can lag behind the clock with which Sphinx records a read.
        os.utime(path, ns=(time.time_ns(),) * 2)

    def pages(self, index="", **others):
        """Write reStructuredText pages under titles, and a toctree of them in their order.

        Two underscores in a name stand for a slash. A page's own text starts at line 4.
        """
        others = {name.replace("__", "/"): text for name, text in others.items()}
        toctree = "".join(f"   {name}\n" for name in others)
        index = dedent(index) + (f"\n\n.. toctree::\n\n{toctree}" if others else "")
        for name, text in {"index": index, **others}.items():
            body = dedent(text).lstrip("\n")
            self.write(f"{name}.rst", f"{name.title()}\n{'=' * len(name)}\n\n{body}\n")

    def build(self, builder="html", *, warns=False, into="build", **arguments):
        """Build the project, and check that there are warnings only if it `warns`."""
        status, warning = io.StringIO(), io.StringIO()
        out, doctrees = self.folder / into / builder, self.folder / into / "doctrees"
        result = Build(out)
        # Sphinx would keep the language of an earlier build in this process.
        locale.translators.clear()
        # Extensions add their suffixes to the default itself, which later builds would inherit.
        suffixes = Config.config_values["source_suffix"].default
        with patch_docutils(self.source), docutils_namespace(), patch.dict(suffixes):
            app = Sphinx(
                self.source, self.source, out, doctrees, builder, status=status, warning=warning,
                confoverrides={"show_warning_types": True, **arguments.pop("overrides", {})},
                **arguments,
            )  # fmt: skip
            app.connect("source-read", lambda app, name, text: result.read.add(name))
            app.connect("doctree-resolved", lambda app, tree, name: result.written.add(name))
            app.build()
        result.log = _COLOUR.sub("", status.getvalue())
        warnings = _COLOUR.sub("", warning.getvalue()).replace(f"{self.source}/", "")
        result.warnings = warnings.splitlines()
        assert bool(result.warnings) == warns, warnings
        return result


class Build:
    def __init__(self, out):
        self.out = out
        self.read = set()
        self.written = set()

    def __getitem__(self, docname):
        return Page(self.out / f"{docname}.html")

    def text(self, name):
        return (self.out / name).read_text("utf-8")

    def warning(self):
        (only,) = self.warnings
        return only

    def check_links(self, suffix=".html"):
        """Check that ids are unique, links are not nested, and our links have targets."""
        pages = {path.resolve(): Page(path).soup for path in self.out.rglob(f"*{suffix}")}
        ids = {
            path: Counter(tag["id"] for tag in soup.select("[id]")) for path, soup in pages.items()
        }
        checked = 0
        for path, soup in pages.items():
            ours = [name for name in ids[path] if "cite" in name or "bst" in name]
            assert [name for name in ours if ids[path][name] > 1] == [], path
            assert not soup.select("a a"), path
            for link in soup.select(".bst-citation a, .bst-bibliography a, a.bst-footcite"):
                url = urlsplit(link["href"])
                if not url.scheme:
                    target = (path.parent / unquote(url.path)).resolve() if url.path else path
                    target = target / "index.html" if target.is_dir() else target
                    assert url.fragment in ids[target], (path, link)
                    checked += 1
        assert checked


class Page:
    def __init__(self, path):
        self.soup = BeautifulSoup(path.read_text("utf-8"), "html.parser")
        self.body = self.soup.select_one("[role=main], main") or self.soup

    def texts(self, selector):
        return [text_of(tag) for tag in self.body.select(selector)]

    def values(self, selector, attribute):
        return [tag.get(attribute) for tag in self.body.select(selector)]

    @property
    def citations(self):
        return self.texts(".bst-citation")

    @property
    def links(self):
        return self.values(".bst-citation a", "href")

    @property
    def entries(self):
        return self.texts(".bst-entry > p:first-child, .bst-item > p:first-child")

    @property
    def labels(self):
        return self.texts(".bst-label")

    @property
    def lists(self):
        """Each list as one line of its labels and keys, such as ``[1] hale, [2] roy``."""
        return [
            ", ".join(map(_label_and_key, item.select(".bst-entry, .bst-item")))
            for item in self.body.select(".bst-bibliography")
        ]


def text_of(tag):
    shown = (text for text in tag.strings if not text.find_parent(class_="bst-backlinks"))
    return " ".join("".join(shown).split())


def _label_and_key(entry):
    key = entry["id"].removeprefix("cite-").partition("--")[0]
    label = entry.select_one(".bst-label")
    return f"{text_of(label)} {key}" if label else key
