"""The steps of `ingest` and `reprocess`, as plain functions that need no orchestrator.

Files are archived, then read into the spool, and only then is the warehouse opened for writing:
`check`, `audit` and `load` share one transaction.
"""

import dataclasses
import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Literal

from pipelines import inbox
from pipelines.closing import close_run
from pipelines.cluster import read_on_cluster
from pipelines.discovery import Plan, Survey, files_under, plan_load, survey_inbox
from pipelines.errors import Unavailable, UsageError
from pipelines.judging import compare_tests, judge_again
from pipelines.originals import Originals
from pipelines.reading import Job, Outcome, Outcomes, Postponed, Reader
from pipelines.settings import Settings
from pipelines.spool import Spool
from pipelines.summary import Summary
from pipelines.terminal import progress
from pipelines.version import program_version
from pipelines.webhook import tell_of_problems
from warehouse.connection import (
    exclusive,
    has_tables,
    reading,
    require_warehouse,
    side_folder,
    writing,
)
from warehouse.errors import WarehouseLocked
from warehouse.format import utc_now
from warehouse.ledger import Arrival, Ledger, read_ledger
from warehouse.load import Load
from warehouse.rows import digest, id_of_settings
from warehouse.stored import amended_test_ids, count_judged_otherwise, lapsed_decisions

Command = Literal["ingest", "reprocess"]
ReadJobs = Callable[[Reader, Sequence[Job]], Outcomes]
STEPS = ("discover", "parse", "check", "audit", "load", "report")

_log = logging.getLogger(__name__)


def paths_to_read(command: Command, given: Sequence[Path], settings: Settings) -> Sequence[Path]:
    """Raises if there is nothing to read from: a missing inbox is not a quiet night."""
    if command == "reprocess":
        require_warehouse(settings.warehouse)
        return given
    inbox.require_inbox(given or settings.inbox)
    return given or settings.inbox


@contextmanager
def open_run(command: Command, paths: Sequence[Path], settings: Settings) -> Iterator["Run"]:
    """Holds the run lock. Leaving before the step `load` commits nothing."""
    paths = paths_to_read(command, paths, settings)
    reader = Reader(settings.read_options(), settings.qc)
    with exclusive(settings.warehouse, "run", settings.lock_wait_seconds), ExitStack() as stack:
        yield Run(command, paths, settings, reader, stack)


def run_directly(command: Command, paths: Sequence[Path], settings: Settings) -> "Run":
    with open_run(command, paths, settings) as run:
        for step in STEPS:
            getattr(run, step)()
    return run


class Run:
    summary: Summary  # once loaded

    def __init__(
        self,
        command: Command,
        paths: Sequence[Path],
        settings: Settings,
        reader: Reader,
        transaction: ExitStack,
    ) -> None:
        self._command, self._paths, self._settings = command, paths, settings
        self._warehouse, self._transaction = settings.warehouse.resolve(), transaction
        self._started_at = utc_now()
        recipe = digest(program_version(), reader.options_digest, id_of_settings(settings.qc))
        self._spool = Spool(self._warehouse, recipe)
        options = reader.options.model_copy(update={"ocr_cache": self._spool.ocr_cache})
        self._reader = dataclasses.replace(reader, options=options)
        self._survey, self._plan, self._ledger = Survey(), Plan(), Ledger()
        self._arrivals: list[Arrival] = []
        self._spooled = self._spool.content_ids()
        self._passed_over: set[str] = set()  # contents that could not be read this time
        self._machine_faults: list[str] = []
        self.read_jobs: ReadJobs = self._read

    def discover(self) -> None:
        """Archive what is new or changed in the inbox."""
        self._ledger = self._known_files()
        self._arrivals = self._spool.arrivals(self._ledger)
        if self._command == "ingest":
            known = [*self._ledger.files.values(), *self._arrivals]
            stamps = {each.path: each.file_stamp for each in known}
            self._survey = survey_inbox(self._paths, self._settings, stamps)
            self._arrivals += self._survey.arrivals
            if self._arrivals:
                self._spool.keep_arrivals(self._arrivals)
        self._make_plan()

    def parse(self) -> None:
        """Read each file and compute its tests, in workers, into the spool."""
        originals, jobs = Originals(self._warehouse), []
        for content_id, each in self._plan.to_read.items():
            if content_id in self._spooled or content_id in self._passed_over:
                continue
            if each.sha256:
                sources = (str(originals.path_of(each.sha256)), each.path)
                jobs.append(Job(content_id, each.path, each.size_bytes, sources, each.sha256))
            else:
                self._spool.add(self._reader.refusal(content_id, str(each.problem)))
                self._spooled.add(content_id)
        if jobs:
            outcomes = self.read_jobs(self._reader, jobs)
            with progress("Reading", len(jobs)) as advance, closing(outcomes):
                try:
                    for job, outcome in outcomes:
                        self._take(job, outcome)
                        advance()
                finally:
                    self._spool.flush()
        self._spool.flush()

    def check(self) -> None:
        """Open the transaction, add the rows, and apply decisions and the rules across tests."""
        try:
            db = self._transaction.enter_context(
                writing(self._warehouse, self._settings.lock_wait_seconds)
            )
        except WarehouseLocked as error:
            raise WarehouseLocked(f"{error} What was read is kept for the next run.") from None
        if self._is_ledger_a_guess:
            self._ledger = read_ledger(db)
            self._make_plan()
            self.parse()
        plan, load = self._plan, Load(db, self._settings.qc)
        self._lapsed_before = lapsed_decisions(db)
        contents = plan.to_read.keys() - self._passed_over
        has_rows = contents | self._ledger.contents.keys()
        load.add_deliveries([each for each in plan.new_versions if each.content_id in has_rows])
        load.restamp(plan.touched)
        load.forget_contents(contents)
        for frames in self._spool.frames(contents):
            load.insert(frames)
        if load.has_changes:
            amended = amended_test_ids(db, load.run_id)
            judge_again(load, amended, self._settings.sample_id_pattern)
            compare_tests(load, load.settings)
        self._load = load

    def audit(self) -> None:
        """Have Great Expectations check the rows before they are committed."""
        if self._load.has_changes:
            from warehouse.audit import audit

            audit(self._load)

    def load(self) -> None:
        """Record the run and commit."""
        load, waiting = self._load, self._survey.waiting
        changed = [*self._plan.new_versions, *self._plan.to_read.values()]
        unchanged = self._survey.seen - waiting.keys() - {each.path for each in changed}
        self.summary = close_run(
            load,
            self._settings,
            self._command,
            self._started_at,
            [inbox.printable(inbox.full_path(path)) for path in self._paths],
            {"unchanged": len(unchanged), "waiting": len(waiting)},
        )
        self.summary.waiting = waiting
        if count := count_judged_otherwise(load.db, load.settings_id):
            self.summary.notes.append(
                f"Tests judged under other QC settings: {count:,}. "
                "`sievehouse recompute` applies these settings to them."
            )
        if lapsed := lapsed_decisions(load.db) - self._lapsed_before:
            self.summary.notes.append(
                f"Reviewers' decisions that lapsed: {len(lapsed):,}. The view `decisions` says why."
            )
        ledger = read_ledger(load.db) if load.has_changes or self._plan.touched else None
        self._transaction.close()
        self._spool.clear()
        if ledger:
            with suppress(OSError):
                self._spool.keep_ledger(ledger)

    def report(self) -> None:
        """Write the run's QC report and tell the webhook. The load stands whatever happens."""
        if self._settings.write_report and self._load.has_changes:
            self._write_report()
        tell_of_problems(self._settings, self.summary)

    def _write_report(self) -> None:
        run_id = self._load.run_id
        out = side_folder(self._warehouse) / "reports" / f"run-{run_id}.html"
        try:
            from reports.html import write_run_report

            out.parent.mkdir(exist_ok=True)
            with reading(self._warehouse, self._settings.lock_wait_seconds) as db:
                write_run_report(db, run_id, out, self._warehouse)
            self.summary.report = out
        except Exception as error:
            _log.debug("The report failed", exc_info=error)
            self.summary.notes.append(f"The run's report was not written: {error}")

    def raise_if_incomplete(self) -> None:
        if faults := self._machine_faults:
            raise Unavailable(f"Files that this machine could not read: {len(faults)}. {faults[0]}")

    def _known_files(self) -> Ledger:
        self._is_ledger_a_guess = False
        try:
            if not has_tables(self._warehouse, 0):
                return Ledger()
            with reading(self._warehouse, 0) as db:
                return read_ledger(db)
        except WarehouseLocked:
            self._is_ledger_a_guess = True
            return self._spool.last_ledger()

    def _make_plan(self) -> None:
        ledger = self._ledger
        self._plan = plan = plan_load(ledger, self._arrivals)
        chosen = files_under(ledger, self._paths)
        if self._command == "ingest":
            standing = self._reader.standing_digests
            chosen = [f for f in chosen if ledger.contents[f.content_id][1] not in standing]
        elif self._paths and not chosen and not self._is_ledger_a_guess:
            raise UsageError("The warehouse holds no file from these paths.")
        if self._spooled:  # by a `reprocess` that was stopped
            chosen += [each for each in ledger.files.values() if each.content_id in self._spooled]
        replaced = {each.path for each in plan.new_versions}
        for each in chosen:
            if each.path not in replaced:
                plan.to_read.setdefault(each.content_id, each)

    def _read(self, reader: Reader, jobs: Sequence[Job]) -> Outcomes:
        if self._settings.dask.address:
            return read_on_cluster(self._settings.dask, reader, jobs)
        load_auditor = partial(import_module, "warehouse.audit")  # seconds, while workers read
        return reader.read(jobs, self._settings.worker_count, load_auditor)

    def _take(self, job: Job, outcome: Outcome) -> None:
        before = self._ledger.contents.get(job.content_id)
        if isinstance(outcome, Postponed):
            why = outcome.reason
            self._machine_faults.append(f"{job.path}: {why}")
        elif before and before.status == "loaded" and outcome.content["status"] == "rejected":
            why = f"its earlier reading stands, since this time {outcome.content['message']}"
        else:
            self._spool.add(outcome)
            self._spooled.add(job.content_id)
            return
        self._passed_over.add(job.content_id)
        self._survey.waiting[job.path] = why
