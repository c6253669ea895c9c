"""What one cell of a size column may be: a size, the pan or a named class."""

import datetime as dt
import re
from dataclasses import dataclass

from parsers.layout.sheet import Sheet
from parsers.layout.sizes import SizeName, parse_size, size_from_date, to_mm
from parsers.layout.vocabulary import Tags
from schemas.readings import Repair

_BESIDE_A_SIZE = frozenset(
    {"sieve", "size", "percent", "passing", "retained", "cumulative", "mass", "g", "individual"}
)
_BESIDE_A_PAN = _BESIDE_A_SIZE | {"pan", "fines", "container", "number", "difference"}
_BESIDE_A_PAN |= {"mm", "um", "in", "kg", "lb"}
# Lower limits on Wentworth's scale, from very coarse to very fine.
_CLASS_LIMITS_MM = {
    "gravel": (32.0, 16.0, 8.0, 4.0, 2.0),
    "sand": (1.0, 0.5, 0.25, 0.125, 0.0625),
    "silt": (2**-5, 2**-6, 2**-7, 2**-8, 2**-9),
}
_LOOK_ALIKES = str.maketrans("OoQDlI|i!SsB§Z", "00001111155852")


@dataclass(slots=True)
class Entry:
    """One row of a size run. With neither a name nor `is_pan`, its size is unreadable."""

    row: int
    name: SizeName | None = None
    is_pan: bool = False
    tags: Tags = frozenset()
    words: tuple[str, ...] = ()  # that it shares with the other names of its family
    guesses: tuple[SizeName, ...] = ()  # what OCR may have garbled
    size_mm: float | None = None
    nominal_mm: float | None = None
    repair: Repair | None = None
    doubt: str | None = None

    @property
    def is_named(self) -> bool:
        """Whether the cell alone shows that it is a size."""
        name = self.name
        return bool(name and (name.unit or name.bound or name.other_end is not None))


def read_entry(sheet: Sheet, row: int, column: int) -> Entry | None:
    cell = sheet.cells[row, column]
    if cell.moment is not None:
        name = size_from_date(cell.moment) if isinstance(cell.moment, dt.date) else None
        return Entry(row, name) if name else None
    if cell.percent or cell.problem:
        return None
    if cell.value is not None:
        entry = Entry(row, SizeName(cell.value))
        if cell.other_value is not None:
            entry.guesses = (SizeName(cell.other_value),)
    else:
        entry = _read_text(sheet, row, column) or Entry(row)
    if sheet.is_ocr and not entry.is_pan:
        entry.guesses = _guesses([cell.text, *(rival.text for rival in cell.rivals or ())])
    named_guess = any(guess.unit for guess in entry.guesses)
    return entry if entry.name or entry.is_pan or named_guess else None


def _read_text(sheet: Sheet, row: int, column: int) -> Entry | None:
    text = sheet.cells[row, column].text
    if name := parse_size(text):
        return Entry(row, name)
    if len(text) > 48:
        return None
    label = sheet.label(row, column)
    if label.tags & {"pan", "fines"} and label.tags <= _BESIDE_A_PAN and label.unknown <= 1:
        return Entry(row, size_within(text), is_pan=True, tags=label.tags)
    if re.fullmatch(r"[Pp][- ]?#?200", text.strip()):
        return Entry(row, SizeName(200, "mesh", "<"))
    if entry := _class_entry(row, label.tags):
        return entry if not label.unknown else None
    if not re.search(r"\d", text) or ":" in text:
        return None
    words = re.split(r"[\s_]+|(?<=%)", re.sub(r"^[xX](?=[\d.])", "", text.strip()))
    said = [word for word in words if word and _only_says(sheet, word, _BESIDE_A_SIZE)]
    tags = frozenset().union(*(sheet.read(word).tags for word in said))
    name = parse_size(" ".join(word for word in words if word not in said))
    if name is None:
        return None
    if name.unit is None and "sieve" in tags and "mesh" in text.lower():
        name = name._replace(unit="mesh")
    if "passing" in tags and not name.bound:
        name = name._replace(bound="<")
    return Entry(row, name, tags=tags)


def _only_says(sheet: Sheet, word: str, meanings: Tags) -> bool:
    label = sheet.language.vocabulary.read(word)
    lettered = bool(re.search(r"[^\W\d]|%", word)) and not re.search(r"[\d#°º]", word)
    return lettered and not label.unknown and label.tags <= meanings


def size_within(text: str) -> SizeName | None:
    """The sieve named somewhere in a label: `Pan (-3/4)`, `Percent passing No. 10`."""
    match = re.search(
        r"(?:#|\bn[or°º]\.?[°º]?) ?\d+|\d/\d|\d+(?:[.,]\d+)? ?(?:mm|[µμu]m)", text, re.IGNORECASE
    )
    return parse_size(match[0]) if match else None


def _class_entry(row: int, tags: Tags) -> Entry | None:
    """`Very coarse sand`. Only a run that shows Wentworth's scale is read by these."""
    if tags == {"clay"}:
        return Entry(row, is_pan=True, tags=tags)
    for soil, limits in _CLASS_LIMITS_MM.items():
        grades = [{"very", "coarse"}, {"coarse"}, {"medium"}, {"fine"}, {"very", "fine"}]
        if soil in tags and tags - {soil} in grades:
            return Entry(row, SizeName(limits[grades.index(set(tags) - {soil})], "mm"), tags=tags)
    return None


def _guesses(texts: list[str]) -> tuple[SizeName, ...]:
    """The sizes that these readings give once OCR's usual slips are undone."""
    variants = []
    for text in dict.fromkeys(texts):
        text = text.strip(" |[]{}_,")
        if not re.search(r"\d", text) or len(text) > 14:
            continue
        quoted = re.sub(r"[°*'`^~”’\"]+$", '"', text)
        variants += [text, quoted, re.sub(r"^([12])(\d/\d)", r"\1 \2", quoted)]
        if mesh := re.fullmatch(r"(?:[#HW$£&%*]{1,2}|[NM][oO0ac][.,:]?) ?(\S{1,3})", text):
            variants.append("#" + mesh[1].translate(_LOOK_ALIKES))
        if fraction := re.fullmatch(r"(1 ?)?([1357])[/71lI|]?([248])(\"| ?in\.?)", quoted):
            variants.append(f"{fraction[1] or ''} {fraction[2]}/{fraction[3]}")
        if re.fullmatch(r"[\dOolIS.,]+", text):
            variants.append(text.translate(_LOOK_ALIKES))
    names = dict.fromkeys(name for text in variants if (name := parse_size(text)))
    return tuple(name for name in names if not name.unit or to_mm(name.number, name.unit))
