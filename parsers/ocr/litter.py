"""Ticks, logos, stamps and specks that were boxed as print, and would upset the columns."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from parsers.ocr.confusions import gist
from parsers.ocr.ink import GLYPH, Rect
from schemas.grid import Rival


def is_plain_print(rival: Rival) -> bool:
    return rival.confidence > 0.6 and bool(re.search(r"\w\w|#\d|\d[.,/%\"]", rival.text))


def find_strays(boxes: Sequence[Rect], first: Sequence[Rival]) -> dict[int, bool]:
    """Doubtful phrases that lack a row or a column, each with whether it has the row."""
    left, top, right, bottom = np.array(boxes).reshape(-1, 4).T
    is_plain: NDArray[np.bool_] = np.array([is_plain_print(rival) for rival in first], bool)
    is_plain |= (right - left > 1.5 * GLYPH) & (np.abs(bottom - top - GLYPH) < 0.4 * GLYPH)
    strays = {}
    for index in map(int, np.flatnonzero([not is_plain_print(rival) for rival in first])):
        box = boxes[index]
        apart = np.abs(top + bottom - box.top - box.bottom) / 2
        in_row = bool((is_plain & (apart < 0.4 * GLYPH) & (left != box.left)).any())
        stacked = (left < box.right) & (right > box.left) & (apart > GLYPH) & (apart < 8 * GLYPH)
        # A heading is wide, and stands over much that is not its column.
        alike = stacked & (right - left < box.width + 7 * GLYPH)
        is_scratch = box.width < 0.25 * GLYPH and box.height < 0.8 * GLYPH
        if is_scratch or not (in_row and alike.sum() >= 2):
            strays[index] = in_row
    return strays


def is_litter(box: Rect, rivals: Sequence[Rival], in_row: bool) -> bool:
    """For a stray, which both readers have seen."""
    texts = [gist(rival.text) for rival in rivals]
    is_usual_height = 0.6 * GLYPH < box.height < 1.45 * GLYPH
    if len(rivals[-1].text) > 2 and rivals[-1].confidence > 0.8:
        return False
    if in_row and all(len(text) > 1 and re.search(r"\d", text) for text in texts):
        return False
    if in_row and is_usual_height and rivals[-1].confidence > 0.8:
        is_bar = box.width < 0.25 * GLYPH
        return is_bar or not (re.search(r"[\d%]", rivals[-1].text) or texts[0] == texts[-1] != "")
    return box.width < 4 * GLYPH or box.height > 1.7 * GLYPH
