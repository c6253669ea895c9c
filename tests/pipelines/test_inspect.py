"""`sievehouse inspect`, and the examples of docs/layouts.md."""

import re
from pathlib import Path

from typer.testing import CliRunner

from parsers.layout.roles import tags_for
from pipelines.cli import app
from schemas.profile import Profile

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/layouts.md").read_text(encoding="utf-8")


def inspect(*arguments):
    result = CliRunner().invoke(app, ["inspect", *map(str, arguments)])
    assert result.exit_code == 0, result.output
    return result.output


def write_example(folder, name):
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    path.write_text(re.search(rf"# {name}\n(.*?)```", PAGE, re.DOTALL)[1], encoding="utf-8")
    return path


def test_it_shows_roles_and_facts():
    said = inspect(ROOT / re.search(r"sievehouse inspect (\S+)", PAGE)[1], "--cells")
    assert "by its heading" in said and "sample_id = TP3-02" in said and "cell A1: " in said


def test_the_manuals_profile_settles_a_held_file(tmp_path):
    file = tmp_path / "harbour/a.csv"
    file.parent.mkdir()
    file.write_text("X,Y\n0.07,2\n0.13,11\n0.31,45\n0.77,81\n1.9,99\n")
    held = inspect(file)
    assert "a.csv: review" in held and 'match_path = "a.csv"' in held
    settled = inspect(file, "--profile", write_example(tmp_path, "profiles/harbour.toml"))
    assert "a.csv: loaded" in settled and "Profile: harbour" in settled and "5 sizes" in settled


def test_the_manuals_vocabulary_adds_a_language(tmp_path):
    write_example(tmp_path, "polish.toml")
    settings = tmp_path / "sievehouse.toml"
    settings.write_text('vocabularies = ["polish.toml"]')
    file = tmp_path / "a.csv"
    rows = "Naważka,200\nSito,Pozostałość (g)\n2,20\n0.5,90\n0.063,80\nDenko,10\n"
    file.write_text(rows, encoding="utf-8")
    said = inspect(file, "--settings", settings)
    assert "initial_dry = 200" in said and "4 sizes down" in said


def test_a_cell_cannot_steer_the_terminal(tmp_path):
    file = tmp_path / "a.csv"
    file.write_text("Sample,A\x1b[2J1\nSieve,Retained (g)\n#4,20\n#40,90\n#200,80\nPan,10\n")
    said = inspect(file)
    assert "\x1b" not in said and "a.csv" in said


def test_the_manual_names_every_key_and_only_real_roles():
    assert [key for key in Profile.model_fields if not re.search(rf"`\[?{key}\]?`", PAGE)] == []
    table = PAGE[PAGE.index("| Roles in a sieve") : PAGE.index("A name that is not known")]
    assert all(map(tags_for, set(re.findall(r"`([a-z]\w+)`", table)) - {"values"}))
