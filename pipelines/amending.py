"""A delivered test with the reviewers' confirmations and corrections applied."""

from collections.abc import Iterable
from typing import Any, get_args

from pydantic import BaseModel

from schemas.raw import Catch, RawTest, Sieve
from schemas.readings import Reading, Written, iter_written
from warehouse.stored import Amendment

SAMPLE_ID = "sample.sample_id_source"


def amended(raw_test: str, amendments: Iterable[Amendment]) -> RawTest:
    """Raises KeyError for a path that no test could have."""
    test = RawTest.model_validate_json(raw_test)
    for amendment in amendments:
        owner, name = _owner_of(test, amendment.reading_path)
        cell = owner[int(name)] if isinstance(owner, list) else getattr(owner, name)
        cell = _settled(cell, amendment, test)
        if isinstance(owner, list):
            owner[int(name)] = cell
        else:
            setattr(owner, name, cell)
        if amendment.corrected_text is None:
            continue
        if amendment.reading_path == SAMPLE_ID:
            test.sample.sample_id, test.sample.id_parts = amendment.corrected_text, {}
        elif isinstance(owner, Sieve) and name == "label" and amendment.corrected_value:
            owner.size_mm, owner.nominal_mm = amendment.corrected_value, None
    return test


def cell_at(test: RawTest, reading_path: str) -> Written | None:
    return dict(iter_written(test)).get(reading_path)


def _settled(cell: Written | None, amendment: Amendment, test: RawTest) -> Written:
    """A person has looked at it, so neither OCR's doubt nor its repair needs a flag."""
    path, text, value = amendment
    if text is None:
        assert cell
        return cell.model_copy(update={"doubt": None, "repair": None})
    place = cell.place if cell else test.place
    if value is None or path.endswith(".label"):
        return Written(text=text, place=place)
    scale, offset = (cell.scale, cell.offset) if isinstance(cell, Reading) else (1.0, 0.0)
    decimals = len(f"{(value - offset) / scale:.9f}".rstrip("0").partition(".")[2])
    step = abs(scale) * 10.0**-decimals
    return Reading(text=text, place=place, value=value, step=step, scale=scale, offset=offset)


def _owner_of(test: RawTest, reading_path: str) -> tuple[Any, str]:
    """What holds the reading, and its name there. Parts that the file lacks are made."""
    *way, last = reading_path.split(".")
    owner: Any = test
    kind: Any = RawTest
    try:
        for name in way:
            if isinstance(owner, list):
                if kind is Catch and name == str(len(owner)):  # a pan that was not delivered
                    owner.append(Catch())
                owner = owner[_index(name)]
                continue
            kind = _kind_of(owner, name)
            if getattr(owner, name) is None:
                setattr(owner, name, kind())
            owner = getattr(owner, name)
        if isinstance(owner, list):
            kind = type(owner[_index(last)])
        else:
            kind = _kind_of(owner, last)
            kind = list if isinstance(getattr(owner, last), list) else kind
        if issubclass(kind, Written):
            return owner, last
    except (AttributeError, LookupError, TypeError, ValueError):
        pass
    raise KeyError(reading_path)


def _index(name: str) -> int:
    if name != str(abs(int(name))):
        raise IndexError(name)
    return int(name)


def _kind_of(owner: BaseModel, name: str) -> Any:
    """The X of `X`, `X | None` or `list[X]`."""
    annotation = type(owner).model_fields[name].annotation
    return next(iter(get_args(annotation)), annotation)
