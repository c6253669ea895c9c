"""Running the ingest flow on a cron schedule, until stopped."""

import datetime as dt
import sys
from collections.abc import Mapping
from zoneinfo import ZoneInfo

from cronsim import CronSim
from prefect.deployments.runner import EntrypointType
from prefect.schedules import Cron

from pipelines.flows.nightly import ingest
from pipelines.flows.server import prefect_server
from pipelines.settings import Settings
from warehouse.rows import digest


def serve_ingest(settings: Settings, parameters: Mapping[str, object], port: int) -> None:
    schedule, warehouse = settings.schedule, settings.warehouse.resolve()
    # One deployment a warehouse, so that two of them can share a server.
    stem = "".join(each if each.isalnum() else "-" for each in warehouse.stem)
    name = f"{stem}-{digest(warehouse)[:6]}"
    with prefect_server(port) as address:
        first = next(CronSim(schedule.cron, dt.datetime.now(ZoneInfo(schedule.timezone))))
        if address:
            print(f"Prefect's UI is at {address}", file=sys.stderr)
        print(
            f"Serving {ingest.name}/{name} at '{schedule.cron}' ({schedule.timezone}). "
            f"Next run: {first:%Y-%m-%d %H:%M}. Ctrl-C stops it.",
            file=sys.stderr,
        )
        ingest.serve(
            name=name,
            schedule=Cron(schedule.cron, timezone=schedule.timezone),
            parameters=dict(parameters),
            limit=1,
            print_starting_message=False,
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
