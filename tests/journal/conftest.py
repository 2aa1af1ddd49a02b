import pytest

from sphinx_bst.journal import files


@pytest.fixture(autouse=True)
def no_tex_installation(request, monkeypatch):
    """Hide TeX from the template reader, unless the test is marked as needing it."""
    if not request.node.get_closest_marker("needs"):
        monkeypatch.setattr(files, "installed", lambda names: {})
