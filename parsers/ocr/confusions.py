"""The ways in which OCR gets a cell wrong."""

import re
import unicodedata

_PLAIN = str.maketrans({"–": "-", "—": "-", "−": "-", ",": ".", "μ": "u"})


def gist(text: str) -> str:
    """What two readings must share to agree: letters, digits, and the marks between digits."""
    text = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN).replace(" ", "")
    return "".join(re.findall(r"[a-z0-9<>]|(?<![a-z])[./:⁄](?=\d)|^-(?=[\d.])", text))
