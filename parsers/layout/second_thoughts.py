"""Headings that the numbers under them, or the headings beside them, show to mean another thing."""

import re

from parsers.layout.arithmetic import present
from parsers.layout.series import Series, common_shape
from parsers.layout.vocabulary import NO_LABEL

_CODE = re.compile(r"[A-Za-z]{1,4}[-_]?\d+[A-Za-z]?")
_IN_SAMPLE_NAMES = frozenset({"limit", "minute", "time", "midpoint", "lower", "upper"})
_BY_SHAPE = "its heading and the shape of its numbers"


def rethink_roles(columns: list[Series]) -> list[Series]:
    """The columns that hold readings, under the roles that fit them."""
    coded = [each for each in columns if _CODE.fullmatch(each.column.heading)]
    for each in coded if len(coded) > 1 else ():  # samples `G1, G2` are not grams
        each.column.role, each.column.label = None, NO_LABEL
    if all(each.column.role in (None, "ignore") for each in columns):
        for each in columns:
            if each.column.role and _is_a_sample(each):
                each.column.role, each.column.label = None, NO_LABEL
    rethink_weighings(columns)
    for role in ("percent_cumulative", "mass_cumulative"):
        _rethink_running_sums([each for each in columns if each.column.role == role], role)
    return [each for each in columns if each.column.role != "ignore"]


def rethink_weighings(columns: list[Series]) -> None:
    """Beside a dry mass, a wet one or a volume is not another sample, and a pan's is its tare."""
    weighings = [each for each in columns if each.column.role in ("mass", "mass_retained")]
    for each in columns if weighings else ():
        if each.column.role is None and "volume" in each.column.tags:
            each.column.role = "ignore"
    if any(each.column.role == "gross" for each in columns):
        for each in columns:
            weighed = not all(number.is_integer() for number in present(each.numbers))
            if each.column.role is None and each.column.tags == {"container"} and weighed:
                each.column.role = "tare"
    if any("dry" in each.column.tags for each in weighings):
        for each in weighings:
            if "moist" in each.column.tags:
                each.column.role = "ignore"
            elif each.column.tags & {"pan", "retained", "soil", "sample", "dry"} == {"pan"}:
                each.column.role = "tare"


def _is_a_sample(series: Series) -> bool:
    """`Upper beach`, `Zone A`, `10 min`: a limit never has a hump, and `min` no number."""
    column = series.column
    if column.tags.isdisjoint(_IN_SAMPLE_NAMES) or column.tags & {"passing", "statistic"}:
        return False
    timed = "minute" in column.tags and bool(re.match(r"\d", column.heading))
    return timed or common_shape([series]) == "humped"


def _rethink_running_sums(columns: list[Series], role: str) -> None:
    shape = common_shape(columns)
    for each in columns:
        tags, numbers = each.column.tags, present(each.numbers)
        if shape == "falling" and "retained" not in tags:  # summed from the fine end
            instead = "percent_passing" if role == "percent_cumulative" else "ignore"
        elif shape == "humped" and "cumulative" not in tags and _tails_off(numbers):
            instead = role.replace("cumulative", "retained")  # `total` meant the whole sample
        else:
            continue
        each.column.role, each.column.why = instead, _BY_SHAPE


def _tails_off(numbers: list[float]) -> bool:
    """Over two rows, as a running sum with its pan written alone does not."""
    return len(numbers) > 3 and max(numbers[-2:]) < 0.9 * max(numbers)
