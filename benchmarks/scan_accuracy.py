"""Tests on simulated scans, a sixth with a lab's error planted: right, held, or wrong.

python -m benchmarks.scan_accuracy [--tests 1000] [--journal FILE] [--font FILE.ttf ...]

With a journal, a run that was stopped goes on where it left off.
"""

import argparse
import json
import multiprocessing
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

from fixtures.layouts import ERRORS, random_case
from fixtures.scanner_cases import random_scan, score
from fixtures.scanner_paper import FONT_FOLDER
from parsers.deliverable import read_deliverable
from schemas.options import ReadOptions

QUALITIES = ("scan300", "scan200", "scan150", "scan120")
# The reader was tuned on lower seeds, and on these fonts among others; `--font` gives unseen ones.
FIRST_SEED = 600_000
FONTS = [FONT_FOLDER / f"{name}.ttf" for name in ("STIXGeneral", "STIXGeneralBol", "DejaVuSerif")]
_OUTCOMES = ("right", "held", "alarm", "silent")


class Job(NamedTuple):
    seed: int
    quality: str
    error: str | None


def jobs(first_seed: int, test_count: int) -> Iterator[Job]:
    tests = planted = 0
    for seed in count(first_seed):
        if tests >= test_count:
            return
        error = ERRORS[planted % len(ERRORS)] if 6 * planted <= tests else None
        tests += len(random_case(seed, error=error).answers)
        planted += error is not None
        yield Job(seed, QUALITIES[seed % len(QUALITIES)], error)


def run(job: Job, fonts: list[Path]) -> dict:
    scan = random_scan(job.seed, job.quality, fonts, job.error)
    tests = read_deliverable("scan.pdf", scan.pdf, ReadOptions()).tests
    return {**job._asdict(), "case": str(scan.case), "scores": score(scan.case.answers, tests)}


def report(records: list[dict]) -> bool:
    """Prints the shares, and says whether nothing wrong was accepted."""
    rows: dict[str, Counter[str]] = defaultdict(Counter)
    for record in records:
        for outcome, error in record["scores"]:
            for row in (record["quality"], "all", *(["planted errors"] if error else [])):
                rows[row][outcome] += 1
            if outcome in ("alarm", "silent"):
                print(f"{outcome}: {record['case']} at {record['quality']}, planted: {error}")
    print(f"{'':16}{'tests':>6}" + "".join(f"{outcome:>16}" for outcome in _OUTCOMES))
    for name in (*QUALITIES, "all", "planted errors"):
        if total := rows[name].total():
            shares = (f"{rows[name][o]} ({rows[name][o] / total:.1%})" for o in _OUTCOMES)
            print(f"{name:16}{total:6}" + "".join(f"{share:>16}" for share in shares))
    print("A planted error is right when its test fails, and silent when it was repaired away.")
    return not rows["all"]["silent"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tests", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=FIRST_SEED)
    parser.add_argument("--font", type=Path, action="append", help="in place of the bundled ones")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--journal", type=Path)
    args = parser.parse_args()
    lines = args.journal.read_text().splitlines() if args.journal and args.journal.exists() else []
    done = {record["seed"]: record for record in map(json.loads, lines)}
    wanted = list(jobs(args.first_seed, args.tests))
    waiting = [job for job in wanted if job.seed not in done]
    with multiprocessing.get_context("spawn").Pool(args.workers) as pool:
        for record in pool.imap_unordered(partial(run, fonts=args.font or FONTS), waiting):
            done[record["seed"]] = record
            if args.journal:
                with args.journal.open("a") as journal:
                    print(json.dumps(record), file=journal)
    return not report([done[job.seed] for job in wanted])


if __name__ == "__main__":
    sys.exit(main())
