"""Steps, flows, settings and the command.

Dependencies read these variables when they are imported, so they are set here, before any is.
"""

import gc
import os

os.environ.update(
    DO_NOT_TRACK="1",
    PREFECT_SERVER_ANALYTICS_ENABLED="false",
    PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY="false",
    GX_ANALYTICS_ENABLED="false",
    ORT_DISABLE_TELEMETRY="1",
)
os.environ.setdefault("PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS", "120")


def collect_garbage_seldom() -> None:
    """For our own processes. Rows and imports make objects by the million, and few cycles."""
    gc.set_threshold(50_000, 20, 20)
