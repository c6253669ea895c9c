"""Any well-formed test gets a verdict, however absurd its numbers."""

import random
import types
import typing

from pydantic import BaseModel

from gradation.across import fingerprint_of
from gradation.checks import checks_of
from schemas.place import Place
from schemas.raw import RawTest, Sieve
from schemas.readings import Reading, Written, iter_written
from schemas.results import Result
from tests.gradation.sheets import HERE, judge

USUAL = [0, 0, 1, 1, 0.002, 1.026, 2, 2.65, 5, 20, 50, 100, 200]
ABSURD = [-1, -100, 1e-9, 1e-300, 5e-324, 1e300, 1.7e308, -1.7e308]


def anything(kind, rng, filled, numbers):
    """A random value of a model's type, in which a share `filled` of what is optional is set."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):
        return anything(arguments[0], rng, filled, numbers) if rng.random() < filled else None
    if origin is typing.Literal:
        return rng.choice(arguments)
    if origin is list:
        return [anything(arguments[0], rng, filled, numbers) for _ in range(rng.randint(1, 3))]
    if kind is Reading:
        step = rng.choice([0, 0.01, 1])
        return Reading(text="", place=HERE, value=rng.choice(numbers), step=step)
    simple = {
        Place: HERE,
        Written: Written(text="", place=HERE),
        str: "x",
        bool: rng.random() < 0.2,
    }
    if kind in simple:
        return simple[kind]
    if kind is float:
        return rng.choice(numbers)
    if not (isinstance(kind, type) and issubclass(kind, BaseModel)):
        return {} if origin is dict else None
    fields = {
        name: anything(field.annotation, rng, filled, numbers)
        for name, field in kind.model_fields.items()
        if field.is_required() or (name != "notes" and rng.random() < 0.8)
    }
    if kind is Sieve:
        fields["size_mm"] = abs(fields["size_mm"]) or 0.075
    return kind(**fields)


def check_seed(seed):
    rng = random.Random(seed)
    numbers = rng.choice([USUAL, USUAL + ABSURD, [0, 1, 50], rng.sample(USUAL + ABSURD, 3)])
    test = anything(RawTest, rng, rng.choice([0.3, 0.6, 0.9, 1]), numbers)
    result = judge(test)
    assert Result.model_validate_json(result.model_dump_json()) == result
    sizes = [point.size_mm for point in result.points]
    assert sizes == sorted(set(sizes), reverse=True)
    named = {path for each in (*result.flags, *checks_of(test)) for path in each.reading_paths}
    assert named <= dict(iter_written(test)).keys()
    if result.qc_status != "review":
        assert any(point.percent_passing is not None for point in result.points)
    if any(closure.passed is False for closure in result.closures):
        assert result.qc_status in ("fail", "review")
    fingerprint_of(test, result, "id", "file")


def test_random_tests():
    for seed in range(300):
        check_seed(seed)
