"""An inbox, a settings file and a warehouse, used as the nightly job's engineer would use them."""

import hashlib
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import duckdb
import psutil
import pytest
from typer.testing import CliRunner

from pipelines.cli import app

# What may differ between two warehouses that were given the same files.
_OF_THE_RUN = "^(run_id|verdict_run_id|received_at)$"
_VIEWS = ("deliverables", "tests", "gradation", "closure", "qc_flags", "results", "readings")
_HOLD = """
import duckdb, sys
db = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
for line in sys.stdin:
    print(db.execute(line).fetchall(), flush=True)
"""


def sheet(sample, pan=50.0, lab="North Lab", date="2024-05-14", no_10=100.0):
    """500 g, of which 90, 70, 30 and 10 % pass. It closes with 50 g in the pan."""
    return (
        f"Sieve analysis\nLaboratory,{lab}\nProject,Weir\nSample ID,{sample}\nDate,{date}\n"
        "Initial dry mass (g),500.0\n\nSieve,Mass retained (g)\n3/8 in.,0.0\n"
        f"No. 4,50.0\nNo. 10,{no_10}\nNo. 40,200.0\nNo. 200,100.0\nPan,{pan}\n"
    )


def wait_until(condition, seconds=300, pause_seconds=0.05):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(pause_seconds)
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def children_running(process, module):
    found = []
    for child in process.children(recursive=True):
        with suppress(psutil.Error):
            found += [child] * (module in " ".join(child.cmdline()))
    return found


class Site:
    def __init__(self, folder):
        self.folder, self.inbox = folder, folder / "inbox"
        self.warehouse = folder / "warehouse.duckdb"
        self.side = folder / "warehouse.duckdb.files"
        self.settings_file = folder / "sievehouse.toml"
        self.started = []
        self.inbox.mkdir()
        self.configure()

    def configure(self, tables="", **keys):
        keys = {"workers": 1, "settle_seconds": 0, "lock_wait_seconds": 0.3} | keys
        keys.setdefault("write_report", "false")
        lines = ['inbox = "inbox"', *(f"{key} = {value}" for key, value in keys.items()), tables]
        self.settings_file.write_text("\n".join(lines))

    def put(self, name, content):
        path = self.inbox / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def run(self, *words, code=0):
        """The command in this process, where Great Expectations is imported only once."""
        env = {"SIEVEHOUSE_SETTINGS": str(self.settings_file)}
        done = CliRunner().invoke(app, [*map(str, words)], env=env, catch_exceptions=False)
        assert done.exit_code == code, done.output
        return done

    def ingest(self, *words, code=0):
        return self.run("ingest", "--direct", *words, code=code)

    def start(self, *words, python=("-m", "pipelines"), env=None):
        """As a process of its own. Its stdout and stderr are in `output_of` it."""
        log = self.folder / f"process-{len(self.started)}.log"
        ours = {k: v for k, v in os.environ.items() if not k.startswith("PREFECT_")}
        with log.open("wb") as out:
            process = psutil.Popen(
                [sys.executable, *python, *map(str, words)],
                cwd=self.folder,
                stdout=out,
                stderr=out,
                env=ours | (env or {}),
            )
        self.started.append(process)
        return process

    def output_of(self, process):
        index = next(i for i, each in enumerate(self.started) if each is process)
        return (self.folder / f"process-{index}.log").read_text()

    def finish(self, process, code=0):
        assert process.wait(600) == code, self.output_of(process)
        assert "Traceback" not in self.output_of(process), self.output_of(process)
        return self.output_of(process)

    @contextmanager
    def analyst(self, read_only):
        """A connection in another process. Gives a function that runs SQL on it, and its PID."""
        command = [sys.executable, "-c", _HOLD, self.warehouse, str(read_only)]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, **pipes) as process:

            def ask(query):
                print(query, file=process.stdin, flush=True)
                return process.stdout.readline().strip()

            assert ask("SELECT 1") == "[(1,)]"
            yield ask, process.pid

    def rows(self, query, *parameters):
        with duckdb.connect(self.warehouse, read_only=True) as db:
            return db.execute(query, parameters).fetchall()

    def pairs(self, query):
        return dict(self.rows(query))

    def statuses(self):
        return self.pairs("SELECT sample_id, qc_status FROM tests")

    def file_statuses(self):
        return self.pairs("SELECT file_name, status FROM deliverables")

    def checksum(self):
        return hashlib.sha256(self.warehouse.read_bytes()).hexdigest()

    def snapshot(self, warehouse=None, leave_out=_OF_THE_RUN):
        columns = f"COLUMNS(lambda name: NOT regexp_matches(name, '{leave_out}'))"
        with duckdb.connect(warehouse or self.warehouse, read_only=True) as db:
            return {
                view: db.sql(f"SELECT {columns} FROM {view} ORDER BY ALL").fetchall()
                for view in _VIEWS
            }

    def assert_same_as_a_clean_run(self, but="$^"):
        clean, leave_out = self.folder / "clean.duckdb", f"{_OF_THE_RUN}|{but}"
        self.ingest("--warehouse", clean)
        expected = self.snapshot(clean, leave_out)
        assert expected["gradation"]
        assert self.snapshot(leave_out=leave_out) == expected


@pytest.fixture
def site(tmp_path):
    made = Site(tmp_path.resolve())
    yield made
    for process in filter(is_alive, made.started):
        with suppress(psutil.Error):
            for each in (*process.children(recursive=True), process):
                each.kill()
        process.wait()
