"""Bytes to text: byte-order marks, UTF-16 without one, and legacy code pages."""

import codecs
import re
from typing import NamedTuple

from parsers.errors import RejectedFile

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN_PAGES = ("cp1252", "cp850", "mac_roman")  # what Excel saves on Windows, DOS and Mac
_COMMON = frozenset("áàâãäåæçéèêëíîïñóôõöøœúùûüßµ°ºª¼½¾²³±\u00a0")
_RARER = frozenset("ÁÀÂÃÄÅÆÇÉÈÊÍÑÓÔÕÖØÚÜ–—‘’“”€×·")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_OTHER_PAGES = ["cp1251", "cp1253", "gbk", "cp932", "cp949", "cp950", "cp1256", "cp1255", "cp874"]
_SAMPLE_BYTES = 4096


class Decoded(NamedTuple):
    text: str
    assumption: str | None = None


def is_text(data: bytes) -> bool:
    head = data[:_SAMPLE_BYTES].rstrip(b"\0")
    return bool(head) and (
        _unicode_form(data) is not None or len(_CONTROL.findall(head)) <= len(head) // 50
    )


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    """What the file marks wins over a profile's `encoding`, and that over a guess."""
    if named := _unicode_form(data) or encoding:
        try:
            return Decoded(_tidy(data.decode(named)))
        except LookupError:
            raise RejectedFile(f"the profile names an unknown encoding, {named!r}") from None
        except UnicodeError as error:
            raise RejectedFile(f"it is cut short or is not {named} text: {error}") from None
    try:
        return Decoded(_tidy(data.decode("utf-8")))
    except UnicodeDecodeError:
        if mended := _utf8_with_stray_bytes(data):
            return Decoded(_tidy(mended), "A few bytes are not UTF-8, and were read as cp1252.")
        page = _likeliest_code_page(data)
    assumption = f"The text is not Unicode and was read as {page}; a profile's `encoding` sets it."
    return Decoded(_tidy(data.decode(page, errors="replace")), assumption)


def _tidy(text: str) -> str:
    """Unix line ends, plain spaces, and no padding or DOS end-of-file mark."""
    text = text.lstrip("\ufeff").rstrip("\0\x1a").replace("\u00a0", " ")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _utf8_with_stray_bytes(data: bytes) -> str | None:
    """As when two programs have written to one file."""
    text = data.decode("utf-8", errors="surrogateescape")
    strays = len(_STRAY_BYTE.findall(text))
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - strays
    if sound < strays:
        return None
    return _STRAY_BYTE.sub(
        lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", errors="replace"), text
    )


def _unicode_form(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:_SAMPLE_BYTES]
    even, odd, pairs = head[::2].count(0), head[1::2].count(0), len(head) // 2
    if odd > 0.6 * pairs and even <= 0.02 * pairs:
        return "utf-16-le"
    if even > 0.6 * pairs and odd <= 0.02 * pairs:
        return "utf-16-be"
    return None


def _likeliest_code_page(data: bytes) -> str:
    # Statistical detectors fail on a table with three accents, so they come second.
    high = data.translate(None, bytes(range(128)))[:_SAMPLE_BYTES]

    def plausibility(page: str) -> float:
        letters = high.decode(page, errors="replace")
        return sum((c in _COMMON) + 0.7 * (c in _RARER) for c in letters) / len(letters)

    best = max(_WESTERN_PAGES, key=plausibility)
    if not re.search(rb"[\x80-\xff]{4}", data):  # whole words of them are another script
        return best
    from charset_normalizer import from_bytes

    guess = from_bytes(data[: 16 * _SAMPLE_BYTES], cp_isolation=_OTHER_PAGES).best()
    return guess.encoding if guess else best
