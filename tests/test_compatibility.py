"""Programs that were written against a release keep working."""

from tests.support.texlive import DATA
from tests.tools.public_names import public_names


def test_every_released_name_still_exists():
    released = (DATA / "released-names.txt").read_text("utf-8").splitlines()
    assert released
    assert sorted(set(released).difference(public_names())) == []
