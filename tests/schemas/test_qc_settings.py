import pytest
from pydantic import ValidationError

from schemas.qc_settings import QcSettings


def test_changes_layer_and_survive_json():
    settings = QcSettings(
        percent_floor=0.3,
        severities={"curve_jump": "info"},
        methods={"hydrometer": {"jump_percent": 7, "reading_rise": 2}},
        labs={"Acme": {"jump_percent": 9, "severities": {"wash_gain": "warn"}}},
    )
    settings = QcSettings.model_validate_json(settings.model_dump_json())
    limits = settings.limits_for("acme", ["hydrometer"])
    assert (limits.percent_floor, limits.reading_rise, limits.jump_percent) == (0.3, 2, 9)
    assert limits.severities == {"curve_jump": "info", "wash_gain": "warn"}


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ({"severities": {"closure": "warn"}}, "no rule is called 'closure'"),
        ({"severities": {"doubtful_reading": "info"}}, "always holds"),
        ({"labs": {"Acme": {"closure_limit": 2}}}, "labs.Acme.closure_limit"),
        (
            {"labs": {"Acme": {"methods": {"pipette": {"jump_percent": -1}}}}},
            "pipette.jump_percent",
        ),
        ({"methods": {"sieve": {}}}, "dry_sieve"),
        (
            {
                "envelopes": [
                    {
                        "name": "n",
                        "project": "p",
                        "bands": [{"size_mm": 2, "min_percent": 9, "max_percent": 8}],
                    }
                ]
            },
            "above max_percent",
        ),
    ],
)
def test_mistakes_are_refused_by_name(table, said):
    with pytest.raises(ValidationError, match=said):
        QcSettings.model_validate(table)
