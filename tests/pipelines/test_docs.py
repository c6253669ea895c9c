"""The README and the pages on commands, the nightly job and the warehouse are true."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest
import typer.main
from pydantic import BaseModel

from fixtures.write import FOLDER
from pipelines.cli import app
from pipelines.errors import ExitCode
from pipelines.settings import Settings
from warehouse.dictionary_page import dictionary_page

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def blocks(name, language):
    found = re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)
    assert found
    return found


def section(heading):
    return page("commands").partition(f"\n## {heading}\n")[2].partition("\n## ")[0]


def commands(group, names=()):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, (*names, name))
        else:
            yield pytest.param((*names, name), command, id=" ".join((*names, name)))


@pytest.mark.parametrize(("names", "command"), [*commands(typer.main.get_command(app))])
def test_every_command_and_option_is_documented(names, command):
    own = section(names[0])
    assert own and (len(names) == 1 or f"`{' '.join(names)}" in own)
    documented = re.findall(r"--[a-z-]+", own + section("Shared options"))
    options = {word for each in command.params for word in each.opts if word.startswith("--")}
    assert options <= set(documented)


def test_every_exit_code_is_documented():
    assert all(f"| {code:d} |" in section("Exit codes") for code in ExitCode)


def test_the_settings_shown_are_all_there_are_with_their_defaults():
    example, *reference = blocks("nightly", "toml")
    Settings.model_validate(tomllib.loads(example))
    assert Settings.model_validate(tomllib.loads("".join(reference))).model_dump() == (
        Settings().model_dump()
    )

    def keys(model):
        for name, value in model:
            if name != "qc":
                yield from keys(value) if isinstance(value, BaseModel) else [name]

    uncommented = re.sub(r"(?m)^# ", "", "".join(reference))
    Settings.model_validate(tomllib.loads(uncommented))
    assert set(re.findall(r"(?m)^(\w+) =", uncommented)) == set(keys(Settings()))


def test_the_data_dictionary_is_current():
    how = "run: python -m warehouse.dictionary_page > docs/data-dictionary.md"
    assert page("data-dictionary") == dictionary_page(), how


@pytest.mark.parametrize(
    "path", [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda p: p.name
)
def test_every_link_leads_somewhere(path):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", path.read_text(encoding="utf-8")):
        target = path.parent / name if name else path
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in {re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings}


@pytest.fixture
def checkout(site, monkeypatch):
    monkeypatch.chdir(site.folder)
    samples = site.folder / "fixtures" / "deliverables"
    samples.mkdir(parents=True)
    for path in FOLDER.iterdir():
        if "scan" not in path.name:  # slow to read, and it only repeats the workbook
            (samples / path.name).write_bytes(path.read_bytes())


def test_the_readmes_commands_run(site, checkout):
    first, later = blocks("../README", "sh")
    ingest = shlex.split(first.splitlines()[0].removeprefix("python3 run.py sievehouse"))
    assert "failed-closure.csv" in site.run(*ingest).stdout
    for line in later.splitlines():
        assert site.run(*shlex.split(line)[1:]).stdout, line


def test_the_commands_and_queries_run(site, checkout):
    for line in "".join(blocks("commands", "sh")).splitlines():
        assert site.run(*shlex.split(line)[1:]).stdout, line
    for query in blocks("data-dictionary", "sql"):
        assert site.rows(query), query
    names = {}
    exec(blocks("warehouse", "python")[0], names)
    assert "1766" in names["curves"]["sample_id"]

    (cron_line,) = blocks("nightly", "cron")
    site.run(*shlex.split(re.search(r"bin/sievehouse (.*) >>", cron_line)[1]))
