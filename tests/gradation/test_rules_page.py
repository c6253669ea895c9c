import re
import tomllib
from pathlib import Path

from gradation.rules.page import rules_page
from schemas.qc_settings import QcSettings


def test_the_page_is_current():
    page = (Path(__file__).parents[2] / "docs" / "rules.md").read_text(encoding="utf-8")
    assert page == rules_page(), "run: python -m gradation.rules.page > docs/rules.md"


def test_its_example_is_valid():
    example = re.search(r"```toml\n(.*?)```", rules_page(), re.DOTALL)[1]
    settings = QcSettings.model_validate(tomllib.loads(example)["qc"])
    assert settings.limits_for("acme soils", ["hydrometer"]).reading_rise == 1
