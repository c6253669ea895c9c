"""Models as rows of the warehouse's tables. Runs in workers, so it imports no database."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from schemas.deliverable import Deliverable
from schemas.place import Place
from schemas.qc_settings import QcSettings
from schemas.raw import RawTest
from schemas.readings import Reading, Written, iter_written
from schemas.results import Fingerprint, Flag, Result

Row = dict[str, Any]  # a column that is left out is NULL

CONTENT_TABLES = ("contents", "unread", "raw_tests")
VERDICT_TABLES = ("verdicts", "points", "closures", "flags", "bands")
TEST_TABLES = ("raw_readings", *VERDICT_TABLES)
ID_LENGTH = 16


def digest(*parts: object) -> str:
    text = "\n".join(map(str, parts))
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:ID_LENGTH]


def id_of_test(content_id: str, test: RawTest) -> str:
    return digest(content_id, test.key)


def id_of_settings(settings: QcSettings) -> str:
    return digest(settings.model_dump_json())


class Rows:
    """Rows waiting to be inserted, by table."""

    def __init__(self) -> None:
        self.tables: defaultdict[str, list[Row]] = defaultdict(list)

    def __len__(self) -> int:
        return sum(map(len, self.tables.values()))

    def extend(self, other: "Rows") -> None:
        for table, rows in other.tables.items():
            self.tables[table] += rows

    @property
    def content(self) -> Row:
        """For the rows of one file."""
        return self.tables["contents"][0]

    def add_content(self, content_id: str, read: Deliverable, options_digest: str | None) -> None:
        self.tables["contents"].append(
            {
                "content_id": content_id,
                "status": read.status,
                "message": read.message,
                "format": read.format,
                "profile": read.profile,
                "explanation": read.explanation,
                "options_digest": options_digest,
            }
        )
        self.tables["unread"] += [
            {"content_id": content_id, "place": str(each.place), "reason": each.reason}
            for each in read.unread
        ]

    def add_raw_test(self, content_id: str, number: int, test: RawTest) -> None:
        """Moves the test's crops into the rows of its readings, so that they are stored once."""
        test_id, cells = id_of_test(content_id, test), list(iter_written(test))
        self.tables["raw_readings"] += [
            _reading_row(test_id, index, path, cell) for index, (path, cell) in enumerate(cells, 1)
        ]
        for _, cell in cells:
            if cell.crop_png:
                cell.crop_png = None
        measurements = [
            f"{cell.value:.9g}"
            for path, cell in cells
            if isinstance(cell, Reading) and not path.startswith("sample.")
        ]
        self.tables["raw_tests"].append(
            {
                "test_id": test_id,
                "content_id": content_id,
                "test_number": number,
                "test_key": test.key,
                "place": str(test.place),
                "readings_digest": digest(*measurements),
                "raw_test": test.model_dump_json(exclude_defaults=True),
            }
        )

    def add_verdict(
        self, test: RawTest, result: Result, fingerprint: Fingerprint, settings: QcSettings
    ) -> None:
        key = {"test_id": fingerprint.test_id}
        properties = {name: value for name, value in result.properties.items() if value is not None}
        self.tables["verdicts"].append(
            key
            | _facts(test)
            | {
                "qc_status": result.qc_status,
                "sample_key": fingerprint.sample_key,
                "content_key": fingerprint.content_key,
                "methods": list(dict.fromkeys(point.method for point in result.points)),
                "properties": json.dumps(properties, separators=(",", ":")),
            }
        )
        self.tables["points"] += [
            key | vars(point) | {"place": _text_of(point.place)} for point in result.points
        ]
        self.tables["closures"] += [key | vars(closure) for closure in result.closures]
        self.tables["bands"] += [
            key | vars(band) | {"envelope": envelope.name}
            for envelope in settings.envelopes_for(test.sample.project)
            for band in envelope.bands
        ]
        self.add_flags(fingerprint.test_id, result.flags, "test")

    def add_flags(self, test_id: str, flags: Iterable[Flag], origin: str) -> None:
        self.tables["flags"] += [
            vars(flag) | {"test_id": test_id, "origin": origin, "place": _text_of(flag.place)}
            for flag in flags
        ]


def _text_of(place: Place | None) -> str | None:
    return str(place) if place else None


def _facts(test: RawTest) -> Row:
    facts = dict(vars(test.sample), reported_method=test.reported_method)
    del facts["sample_id_source"]
    facts["id_parts"] = json.dumps(facts["id_parts"]) if facts["id_parts"] else None
    if test.sedimentation:
        facts["specific_gravity"] = test.sedimentation.specific_gravity
        facts["hydrometer"] = test.sedimentation.hydrometer
    return {name: fact.value if isinstance(fact, Reading) else fact for name, fact in facts.items()}


def _reading_row(test_id: str, number: int, path: str, cell: Written) -> Row:
    place = cell.place
    row = {
        "test_id": test_id,
        "reading_number": number,
        "reading_path": path,
        "delivered_text": cell.text,
        "delivered_value": cell.value if isinstance(cell, Reading) else None,
        "place": str(place),
        "member": place.member,
        "sheet": place.sheet,
        "page": place.page,
        "cell": place.address,
    }
    if place.box:
        row["box"] = list(place.box)
    if cell.doubt or cell.crop_png:
        row |= {"doubt": cell.doubt, "crop_png": cell.crop_png}
    if repair := cell.repair:
        row |= {
            "repaired_from": repair.original,
            "repaired_to": repair.repaired,
            "repair_reason": repair.reason,
        }
    return row
