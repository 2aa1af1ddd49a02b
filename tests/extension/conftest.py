import pytest

from tests.support.sphinx_project import Project


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)
