"""The ways in which OCR gets a number wrong, and how to undo them."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

_PLAIN = str.maketrans({"–": "-", "—": "-", "−": "-", ",": ".", "μ": "u", "$": "s", "§": "s"})
_LOOK_ALIKES = str.maketrans("OoQDlIi!Ss§$BZzT", "0000111155558227")
_SIMILAR_DIGITS = {
    "0": "689", "1": "47", "2": "7", "3": "589", "4": "1",
    "5": "368", "6": "058", "7": "12", "8": "03569", "9": "038",
}  # fmt: skip
_SCRAPS = " |[]{}_'`‘’“”~=:;*«»\\"  # rules and specks at the ends of a cell
_FIGURE = re.compile(r"(-?)(\d[\d.]*|\.\d+)(%?)")
# A blurred percent sign falls apart into two characters.
_BROKEN_PERCENT = re.compile(r"(?<=\d)(?:%[0-9oO]|96|°/[oO0]|[^\d.,%]{1,2})$")
_LAST_NUMBER = re.compile(r"-?[.,]?\d(?:[\d.,]*\d)?(?=\D*$)")


class Style(NamedTuple):
    """How the numbers around a cell are written."""

    is_numeric: bool = False
    decimals: int | None = None  # when most of them agree
    has_fractions: bool = False
    percent: bool = False
    decimal_mark: str = "."


class Variant(NamedTuple):
    text: str
    slip: str  # what OCR would have done
    same_digits: bool


@lru_cache(maxsize=8192)
def gist(text: str) -> str:
    """What two readings must share to agree: letters, digits, and the marks between digits."""
    text = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN).replace(" ", "")
    return "".join(re.findall(r"[a-z0-9<>]|(?<![a-z])[./:⁄](?=\d)|^-(?=[\d.])", text))


@lru_cache(maxsize=8192)
def mend_words(text: str) -> str:
    """Slips in labels and ids that nobody would have written."""
    text = re.sub(r"[(\[{](?:9|q|gq|qg|g9|9g|g)(?:[)\]}]|$)", "(g)", text)
    text = re.sub(r"^[|!\[] ?(?=[^\W\d_]{3}[^\]]*$)|^\| | ?\|$", "", text)
    text = re.sub(r"^(\d)[:;](?=\d+-\d)", r"\1.", text)
    text = re.sub(r"(?<![^\s(-])[$§](?=-?\s?\d)", "S", text)
    text = re.sub(r"(?<=[-\d])[Oo](?=\d)|(?<=\d\d)[Oo]\b", "0", text)
    return re.sub(r"(?<=\d)\s?[pu]m\b", " µm", text)


@lru_cache(maxsize=8192)
def as_number(text: str, style: Style) -> str | None:
    """The number that a reading is, written in the page's way, or None."""
    text = text.replace("–", "-").replace("—", "-").replace("−", "-").replace("·", ".")
    text = re.sub(r"(?<=\d)\s*([.,])[.,]?\s*(?=\d)", r"\1", text.strip(_SCRAPS))
    text = text.rstrip(".,- ")
    could_be_clock = style.decimals != 2 and re.search(r":[0-5]\d(?!\d)", text)
    if not could_be_clock and text.count(":") < 2:
        text = re.sub(r"(?<=\d)[:;](?=\d)", style.decimal_mark, text)
    text = re.sub(r"(?<=\d) (?=\d{3}\b|%)", "", text)
    if style.is_numeric and (style.percent or "%" in text):
        text = _with_percent_sign(text)
    digits, others = len(re.findall(r"[\d%]", text)), len(re.findall(r"[^\d%.,-]", text))
    if style.is_numeric and (0 < others <= digits or text in ("O", "o")):
        text = text.translate(_LOOK_ALIKES)
    match = _FIGURE.fullmatch(text.replace(",", "."))
    if not match:
        return None
    *groups, last = match[2].split(".")
    if not groups:
        return text
    mark = text[len(match[1]) + len(".".join(groups))]
    in_threes = all(len(group) == 3 for group in groups[1:]) and 0 < len(groups[0]) <= 3
    if len(groups) > 1 and not in_threes:
        return None
    if in_threes and len(last) == 3 and groups[0][0] != "0" and style.decimals != 3:
        if len(groups) > 1 or (mark != style.decimal_mark and style.decimals == 0):
            return match[1] + "".join(groups) + last + match[3]
        if mark != style.decimal_mark and not style.has_fractions:
            return text
    return f"{match[1]}{''.join(groups)}{style.decimal_mark}{last}{match[3]}"


def _with_percent_sign(text: str) -> str:
    if text.endswith("%"):
        return text
    text = re.sub(r"^[Oo]", "0", text)
    mended = _BROKEN_PERCENT.sub("%", text)
    return text if mended == text and text.isdigit() and int(text) <= 100 else mended


def last_number(text: str) -> re.Match[str] | None:
    """The value in `Dry mass (g): 48.96`."""
    return _LAST_NUMBER.search(text)


def variants(number: str, style: Style) -> Iterator[Variant]:
    """Numbers that one usual slip would have turned into this one."""
    body, suffix = number.rstrip("%"), "%" * number.endswith("%")
    mark = style.decimal_mark
    if mark not in body:
        for at in range(1, len(body)):
            if body[at - 1].isdigit():
                yield Variant(f"{body[:at]}{mark}{body[at:]}{suffix}", "a lost decimal point", True)
    else:
        yield Variant(body.replace(mark, "") + suffix, "a speck read as a decimal point", True)
    if body.startswith("-"):
        yield Variant(body[1:] + suffix, "a rule read as a minus sign", True)
    for extra in (1, 2) if style.percent else ():
        if body[:-extra][-1:].isdigit():
            yield Variant(body[:-extra] + "%", "a percent sign read as digits", True)
    for at, digit in enumerate(body):
        if digit.isdigit():
            doubled = body[: at + 1] + body[at:] + suffix
            yield Variant(doubled, "a doubled digit read once", True)
        for other in _SIMILAR_DIGITS.get(digit, ""):
            swapped = body[:at] + other + body[at + 1 :] + suffix
            yield Variant(swapped, f"a {other} read as a {digit}", False)
    for shorter in (body.removeprefix("1"), body.removesuffix("1")):
        if shorter != body and shorter[:1].isdigit() and shorter[-1].isdigit():
            yield Variant(shorter + suffix, "a rule read as a 1", False)
