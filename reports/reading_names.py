"""A reading's path in plain words: `stages.0.sieves.3.retained.net` is `Mass, No. 4`."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

_WORDS = {
    "retained": "mass",
    "cumulative": "cumulative mass",
    "net": "",
    "gross": "with tare",
    "tare": "tare",
    "label": "sieve name",
    "portion": "initial",
    "dry": "dry mass",
    "moist": "moist mass",
    "moisture": "moisture specimen",
    "after_wash": "mass after washing",
    "sieved_part": "mass of the part sieved",
    "sample_id_source": "sample id",
    "elapsed_min": "elapsed time",
    "repeat_readings": "repeat reading",
    "aliquot": "dried aliquot",
    "settled": "settled mass",
    "reported_passing_percent": "lab’s % passing",
    "reported_retained_percent": "lab’s % retained",
    "reported_cumulative_percent": "lab’s cumulative % retained",
    "reported_total_passing_percent": "lab’s % passing of the whole",
}
_UNITS = ("_g", "_mm", "_cm", "_cm2", "_ml", "_c", "_percent")


def reading_names(texts: Mapping[str, str], gaps: Iterable[str] = ()) -> dict[str, str]:
    """For all of a test's readings, given as their texts by path, and for paths with none."""
    return {
        path: reading_name(path, texts.get(".".join([*path.split(".")[:4], "label"])))
        for path in (*texts, *gaps)
    }


@lru_cache(maxsize=4096)
def reading_name(path: str, sieve_label: str | None = None) -> str:
    parts, where = path.split("."), None
    match parts:
        case ["stages", _, "sieves", number, *rest]:
            where, parts = f"row {int(number) + 1} of the sieves", rest
            if sieve_label and rest != ["label"]:
                is_bare_number = sieve_label.replace(",", "").replace(".", "").isdigit()
                where = f"sieve {sieve_label}" if is_bare_number else sieve_label
        case ["stages", stage, "pan", _, *parts]:
            where = f"pan of stage {int(stage) + 1}"
        case ["stages", stage, *parts]:
            where = f"stage {int(stage) + 1}"
        case ["sedimentation", "observations", number, *parts]:
            where = f"sedimentation row {int(number) + 1}"
        case ["sedimentation", *parts]:
            where = "sedimentation"
        case ["sample", *parts]:
            pass
    if parts[:2] == ["portion", "moisture"]:
        parts = parts[1:]
    if parts[-1] == "tare":
        parts = ["tare", "of", *parts[:-1]]
    what = " ".join(filter(None, map(_words, parts)))
    name = f"{what}, {where}" if where else what
    return name[:1].upper() + name[1:]


def _words(part: str) -> str:
    if part in _WORDS:
        return _WORDS[part]
    if part.isdigit():
        return str(int(part) + 1)
    bare = next((part.removesuffix(unit) for unit in _UNITS if part.endswith(unit)), part)
    return bare.replace("reported", "lab’s").replace("_", " ")
