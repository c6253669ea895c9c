"""Cells that no arithmetic can check: sieve names and sample ids."""

from collections.abc import Iterator

from parsers.layout.sizes import is_standard, parse_size, same_size, to_mm
from parsers.ocr.confusions import gist
from parsers.ocr.testimony import Testimonies, Testimony
from schemas.raw import RawTest, Sieve


def sieves_in_order(test: RawTest) -> Iterator[tuple[float, Sieve, float]]:
    """Each sieve, between the sizes of the next coarser and the next finer."""
    sieves = [sieve for stage in test.stages for sieve in stage.sieves]
    sizes = [float("inf"), *(sieve.size_mm for sieve in sieves), 0.0]
    for index, sieve in enumerate(sieves):
        coarser = sizes[index] if sizes[index] > sieve.size_mm else float("inf")
        yield coarser, sieve, sizes[index + 2] if sizes[index + 2] < sieve.size_mm else 0.0


def is_named_twice(sieve: Sieve) -> bool:
    """A number and an opening that agree confirm each other."""
    nominal = sieve.nominal_mm
    return nominal is not None and same_size(nominal, sieve.size_mm) and is_standard(sieve.size_mm)


def unsettled_sieves(test: RawTest, testimonies: Testimonies) -> Iterator[tuple[Testimony, str]]:
    """Labels that could still be another sieve in the same place in the stack, and why."""
    for coarser, sieve, finer in sieves_in_order(test):
        cell = testimonies.at(sieve.label.place)
        if cell is None or not cell.rivals or is_named_twice(sieve):
            continue
        if sieve.nominal_mm and not same_size(sieve.nominal_mm, sieve.size_mm):
            if not cell.is_beyond_doubt():
                yield cell, "it does not match the sieve's other name"
            continue
        agreed = cell.is_agreed() and sieve.label.repair is None
        if agreed and (is_standard(sieve.size_mm) or cell.is_beyond_doubt()):
            continue
        sizes = {text: _size_mm(text, cell, sieve) for text in cell.texts()}
        others = [
            text
            for text, size in sizes.items()
            if size and finer < size < coarser and not same_size(size, sieve.size_mm)
            if is_standard(size)
        ]
        if others:
            yield cell, f"it was also read as “{others[0]}”"
        elif not agreed and not is_standard(sieve.size_mm) and sieve.label.repair is None:
            yield cell, "the two readers do not agree on it"


def _size_mm(text: str, cell: Testimony, sieve: Sieve) -> float | None:
    """A bare number is taken in the unit of the cell's present text."""
    name = parse_size(text)
    if name is None:
        return None
    present = parse_size(cell.cell.text)
    if name.unit:
        return to_mm(min(name.number, name.other_end or name.number), name.unit)
    if present is None or present.unit:
        return None
    for unit in ("mm", "um", "mesh", "phi", "in"):
        ends = [to_mm(n, unit) for n in (present.number, present.other_end) if n is not None]
        if any(size and same_size(size, sieve.size_mm) for size in ends):
            sizes = [to_mm(n, unit) for n in (name.number, name.other_end) if n is not None]
            return min(filter(None, sizes), default=None)
    return None


def is_id_agreed(cell: Testimony, sample_id: str) -> bool:
    """The layout reader may have taken the id from any of the cell's readings."""
    return cell.is_agreed() and gist(sample_id) in gist(cell.cell.text)
