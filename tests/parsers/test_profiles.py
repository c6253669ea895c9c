import pytest

from parsers.layout.vocabulary import load_vocabulary
from parsers.profiles import choose_profile, load_profiles
from schemas.profile import Profile


def test_the_first_profile_whose_conditions_all_hold_is_chosen():
    profiles = [
        Profile(name="both", match_path="north/*.csv", match_text=["Fjord  Lab"]),
        Profile(name="path", match_path="*.CSV"),
    ]
    assert choose_profile(profiles, "inbox/north/a.csv", "FJORD LAB AS").name == "both"
    assert choose_profile(profiles, "inbox/far-north/a.csv", "FJORD LAB AS").name == "path"
    assert choose_profile(profiles, "a.xlsx").name == "default"


def test_a_folder_gives_its_profiles_named_after_their_files(tmp_path):
    (tmp_path / "fjord.toml").write_text('match_path = "*"\nsize_unit = "um"')
    [profile] = load_profiles([tmp_path])
    assert (profile.name, profile.size_unit) == ("fjord", "um")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('size_unit = "um"', "match_path"),
        ('match_path = "*"\nsize_unit = "furlong"', "size_unit"),
        ('match_path = "*"\n[columns]\nX = "sise"', "'sise' is not a role"),
        ('match_path = "*"\n[facts]\ngravity = 2.7', "'gravity' is not a fact"),
        ("match_path = ", "line 1|end of document"),
    ],
)
def test_a_bad_profile_is_refused_with_its_file_and_cause(tmp_path, text, cause):
    (tmp_path / "bad.toml").write_text(text)
    with pytest.raises(ValueError, match=rf"bad\.toml.*({cause})"):
        load_profiles([tmp_path])


def test_a_vocabulary_may_only_add_words_to_known_meanings():
    with pytest.raises(ValueError, match="'seive' is not a meaning"):
        load_vocabulary(('seive = ["seula"]',))
