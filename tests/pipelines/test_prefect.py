"""The flow and its schedule, against real Prefect servers."""

import re
import signal
from pathlib import Path

import httpx
import pytest

from tests.pipelines.site import children_running, free_port, is_alive, sheet, wait_until

SERVER = "pipelines.flows.server"
STEPS = ["discover", "parse", "check", "audit", "load", "report"]


def test_serve_runs_the_flow_on_schedule_and_takes_its_server_with_it(site, prefect_home):
    site.put("a.csv", sheet("TP-101"))
    site.put("b|[x](y).csv", sheet("TP-102", pan=38))
    site.configure('[schedule]\ncron = "* * * * *"\ntimezone = "America/Denver"')
    serving = site.start("serve", "--port", 0, env=prefect_home)

    def address():
        assert is_alive(serving), site.output_of(serving)
        return re.search(r"UI is at (\S+)\n", site.output_of(serving))

    url = wait_until(address)[1]

    def found(kind, least=1, **filters):
        def ask():
            rows = httpx.post(f"{url}/api/{kind}/filter", json=filters, trust_env=False).json()
            return rows if len(rows) >= least else None

        return wait_until(ask, pause_seconds=1)

    (deployment,) = found("deployments")
    assert deployment["schedules"][0]["schedule"]["timezone"] == "America/Denver"
    ended = {"type": {"any_": ["COMPLETED", "FAILED", "CRASHED"]}}
    of_it = {"deployment_id": {"any_": [deployment["id"]]}, "state": ended}
    run = found("flow_runs", flow_runs=of_it, sort="START_TIME_ASC")[0]
    assert run["state_type"] == "COMPLETED" and run["auto_scheduled"], site.output_of(serving)
    of_run = {"flow_runs": {"id": {"any_": [run["id"]]}}}
    tasks = found("task_runs", len(STEPS), sort="EXPECTED_START_TIME_ASC", **of_run)
    assert [task["name"].partition("-")[0] for task in tasks] == STEPS
    (artifact,) = found("artifacts", **of_run)
    assert "2 loaded" in artifact["data"] and r"| b\|\[x\]\(y\)\.csv |" in artifact["data"]
    assert "<html" in httpx.get(url, follow_redirects=True, trust_env=False).text

    (site.folder / "prefect.yaml").write_text(
        (Path(__file__).parents[2] / "prefect.yaml").read_text()
    )
    pool = {"name": "sievehouse", "type": "process"}
    httpx.post(f"{url}/api/work_pools/", json=pool, trust_env=False).raise_for_status()
    env = prefect_home | {"PREFECT_API_URL": f"{url}/api"}
    site.finish(site.start("--no-prompt", "deploy", "--all", python=("-m", "prefect"), env=env))
    (pooled,) = found("deployments", deployments={"name": {"any_": ["nightly"]}})
    assert (pooled["work_pool_name"], pooled["flow_id"]) == ("sievehouse", deployment["flow_id"])

    family = serving.children(recursive=True)
    assert children_running(serving, SERVER)
    serving.send_signal(signal.SIGINT)
    assert serving.wait(120) == 0, site.output_of(serving)
    wait_until(lambda: not any(map(is_alive, family)))
    site.assert_same_as_a_clean_run()


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_no_server_outlives_its_run(site, prefect_home, stop):
    process = site.start("ingest", env=prefect_home)
    (server,) = wait_until(lambda: children_running(process, SERVER))
    process.send_signal(stop)
    process.wait(120)
    wait_until(lambda: not is_alive(server), seconds=60)
    assert "Traceback" not in site.output_of(process)


def test_a_configured_server_that_is_down_exits_69(site, prefect_home):
    env = prefect_home | {"PREFECT_API_URL": f"http://127.0.0.1:{free_port()}/api"}
    assert "did not answer" in site.finish(site.start("ingest", env=env), code=69)
