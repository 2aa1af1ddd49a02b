import pytest

from sphinx_bst.database.keys import Keys, split_keys


def test_keys_are_split_at_commas():
    assert split_keys(" a, b c ,,") == ["a", "b c"]


def test_a_key_is_found_in_any_case_but_its_own_spelling_wins():
    keys = Keys(["Hale", "hale"])
    assert [keys.find(key) for key in ("hale", "HALE", "ford")] == ["hale", "Hale", None]


def test_a_mistyped_key_suggests_the_near_ones_of_a_large_database():
    keys = Keys([*(f"moss{number}" for number in range(5000)), "Hale1987"])
    assert keys.not_found("hael1987").message.endswith("did you mean 'Hale1987'?")
    assert keys.not_found("zzz").message == "no entry has the key 'zzz'"


@pytest.mark.parametrize(
    "typed", ["hale1978tides", "hlae1987tides", "ale1987tides", "hale1987tide"]
)
def test_a_near_key_is_found_among_very_many(typed):
    names = ["hale", "hall", "dale", "alen", "reed"]
    others = (
        f"{name}{year}w{n}" for name in names for year in range(1970, 1990) for n in range(40)
    )
    assert Keys([*others, "Hale1987tides"]).near(typed)[0] == "Hale1987tides"


def test_a_surplus_letter_is_found_among_keys_that_are_all_alike():
    assert Keys(f"paper{n}" for n in range(60_000)).near("paper500x1")[0] == "paper5001"
