"""Skips for what is not installed, a cache directory of the tests' own, and no network."""

import os
import shutil
from pathlib import Path

import pytest

from tests.support import texlive


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as a failure")


def pytest_runtest_setup(item):
    for mark in item.iter_markers("needs"):
        if missing := [str(need) for need in mark.args if not is_installed(need)]:
            pytest.skip(f"needs {', '.join(missing)}")


def is_installed(need):
    """`need` is a path, a file of TeX Live such as ``natbib.sty``, or a program."""
    if isinstance(need, Path):
        return need.exists()
    return texlive.has(need) if "." in need else shutil.which(need)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """Skip a test whose LaTeX run lacked a package, a font or a language, and name that.

    What a document needs depends on the versions of its class and of Sphinx, so no list in a test
    would stay right. The log of the run says it exactly.
    """
    report = yield
    if report.failed and (missing := texlive.missing_in_logs(_directories_of(item))):
        report.outcome = "skipped"
        report.longrepr = (str(item.path), item.location[1] + 1, f"Skipped: needs {missing}")
    return report


def _directories_of(item):
    """Return where a test and its fixtures may have run LaTeX."""
    values = getattr(item, "funcargs", {})
    if "tmp_path" in values:
        return [values["tmp_path"]]
    factory = values.get("tmp_path_factory")
    shared = factory.getbasetemp().iterdir() if factory else ()
    return [directory for directory in shared if not directory.name.startswith("test_")]


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("no_skips") and reporter and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    os.environ["SPHINX_BST_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(autouse=True, scope="session")
def no_default_mirror():
    """Make ``sphinx-bst get`` fail before it connects, unless a test starts its own server."""
    os.environ["SPHINX_BST_MIRROR"] = "no-mirror-in-tests"
