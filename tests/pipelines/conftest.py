import pytest

from tests.pipelines.site import site  # noqa: F401


@pytest.fixture(scope="session")
def prefect_home(tmp_path_factory):
    """Shared, since making Prefect's database takes longer than a run."""
    return {"PREFECT_HOME": str(tmp_path_factory.mktemp("prefect"))}
