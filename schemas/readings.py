"""Single things that a lab wrote down, each with its place."""

from collections.abc import Iterator

from pydantic import BaseModel, ConfigDict, Field

from schemas.place import Place


class Model(BaseModel):
    """Refuses what is malformed. What is physically wrong is for the QC rules to flag."""

    model_config = ConfigDict(
        extra="forbid", allow_inf_nan=False, ser_json_bytes="base64", val_json_bytes="base64"
    )


class Repair(Model):
    original: str
    repaired: str
    reason: str


class Written(Model):
    """Text from a deliverable, and how sure we are of it."""

    text: str  # the whole cell, as delivered
    place: Place
    repair: Repair | None = None
    doubt: str | None = None  # why a person must look; holds the test for review
    crop_png: bytes | None = Field(default=None, repr=False)


class Reading(Written):
    """A number in the unit that its field names: value = written * scale + offset."""

    value: float
    step: float = Field(default=0.0, ge=0)  # the last digit's worth; trailing zeros do not count
    scale: float = 1.0
    offset: float = 0.0


class Weighing(Model):
    """A mass in grams, written net, as gross and tare, or both ways."""

    net: Reading | None = None
    gross: Reading | None = None
    tare: Reading | None = None


def iter_written(model: BaseModel, prefix: str = "") -> Iterator[tuple[str, Written]]:
    """Everything written inside a model, by path: `stages.0.sieves.3.retained.net`."""
    for name, child in model.__dict__.items():
        if child is None:
            continue
        if isinstance(child, Written):
            yield prefix + name, child
        elif isinstance(child, Model):
            yield from iter_written(child, f"{prefix}{name}.")
        elif isinstance(child, list):
            for index, item in enumerate(child):
                if isinstance(item, Written):
                    yield f"{prefix}{name}.{index}", item
                elif isinstance(item, Model):
                    yield from iter_written(item, f"{prefix}{name}.{index}.")
