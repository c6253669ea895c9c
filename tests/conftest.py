"""Settings that every test shares."""

import pytest
from hypothesis import HealthCheck, settings

import pipelines  # noqa: F401  (switches off the dependencies' telemetry)

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")
pytest.register_assert_rewrite("tests.parsers.answers")
