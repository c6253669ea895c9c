"""A real scheduler and two workers on this machine."""

import json

import pytest

from tests.pipelines.site import children_running, free_port, is_alive, sheet, wait_until

LOCAL = ("--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard")


@pytest.fixture
def address(site):
    note = site.folder / "scheduler.json"
    words = ("scheduler", *LOCAL, "--port", 0, "--scheduler-file", note)
    site.start(*words, python=("-m", "dask"))
    return json.loads(wait_until(lambda: note.exists() and note.read_text()))["address"]


def test_the_flow_reads_on_a_cluster_that_loses_a_worker(site, address, prefect_home):
    words = ("worker", address, *LOCAL, "--nthreads", 1, "--no-nanny")
    doomed, survivor = (site.start(*words, python=("-m", "dask"), env=prefect_home) for _ in "ab")
    for number in range(40):
        site.put(f"{number}.csv", sheet(f"TP-1{number:02}", pan=50 - number / 4))
    site.put("empty.pdf", b"")
    site.configure("[dask]\nbatch_files = 4\nbatches_in_flight = 4\nwait_seconds = 300")

    run = site.start("ingest", "--dask", address, "--fail-on", "fail", env=prefect_home)
    (server,) = wait_until(lambda: children_running(run, "pipelines.flows.server"))
    (reader,) = wait_until(lambda: children_running(doomed, "pipelines.workers"))
    doomed.kill()
    said = site.finish(run, code=1)

    assert "41: 40 loaded, 1 rejected" in said
    assert children_running(survivor, "pipelines.workers")
    assert not is_alive(server) and not is_alive(reader)
    site.assert_same_as_a_clean_run()

    first = site.snapshot()
    assert "40 loaded" in site.run("reprocess", "--direct", "--dask", address).stdout
    assert site.snapshot() == first


def test_no_scheduler_or_no_worker_exits_69(site, address):
    site.put("a.csv", sheet("TP-101"))
    site.configure("[dask]\nwait_seconds = 3")
    nowhere = f"tcp://127.0.0.1:{free_port()}"
    assert "No Dask scheduler" in site.ingest("--dask", nowhere, code=69).stderr
    assert "has no workers" in site.ingest("--dask", address, code=69).stderr
    assert not site.warehouse.exists()
