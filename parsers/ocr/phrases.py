"""Groups blobs of print into phrases: the boxes that the readers are shown."""

from collections import defaultdict
from dataclasses import dataclass, field

import cv2
import numpy as np

from parsers.ocr.ink import GLYPH, Pixels, Rect, blobs, morph, rect_of
from parsers.ocr.rules import is_true_line

_WORD_GAP = 0.95 * GLYPH
_SMALLEST_MARK = 6  # pixels of area; a decimal point has more
_FEW_PHRASES = 20


@dataclass(slots=True)
class _Chain:
    """Blobs in a line, left to right. Marks are those too low to be letters: . , - " """

    right: int
    top: float
    bottom: float
    letters: list[Rect] = field(default_factory=list)
    marks: list[Rect] = field(default_factory=list)

    def add(self, blob: Rect) -> None:
        self.right = max(self.right, blob.right)
        if not _is_letter(blob):
            self.marks.append(blob)
            return
        self.letters.append(blob)
        last = self.letters[-4:]
        _, tops, _, bottoms = zip(*last, strict=True)
        self.top, self.bottom = sum(tops) / len(last), sum(bottoms) / len(last)

    def is_level_with(self, blob: Rect) -> bool:
        if self.letters and _is_letter(blob):
            shared = min(self.bottom, blob.bottom) - max(self.top, blob.top)
            return shared > 0.45 * min(self.bottom - self.top, blob.height)
        return blob.top < self.bottom + 2 and blob.bottom > self.top - 0.15 * GLYPH

    def box(self) -> Rect:
        box = self.letters[0]
        for letter in self.letters:
            box = box.joined(letter)
        for mark in sorted(self.marks, key=lambda m: abs(m.left - box.left)):
            if mark.touches(box.grown(0.55 * GLYPH, 0.3 * GLYPH)):
                box = box.joined(mark)
        return box


def _is_letter(blob: Rect) -> bool:
    return blob.height >= 0.45 * GLYPH


def find_phrases(mask: Pixels, rules_down: list[Rect]) -> list[Rect]:
    """Boxes of words that belong together, in reading order. None crosses a rule."""
    _, stats = blobs(morph(mask, cv2.MORPH_CLOSE, 1, 3))
    kept = (stats[:, 4] >= _SMALLEST_MARK) & (stats[:, 3] < 3.2 * GLYPH)
    true_lines = list(filter(is_true_line, rules_down))
    pieces = sorted(
        piece for piece in map(rect_of, stats[kept]) if not _is_scrap(piece, true_lines)
    )
    chains = _chain(pieces, rules_down, _word_gap([piece for piece in pieces if _is_letter(piece)]))
    boxes = [chain.box() for chain in chains if chain.letters]
    boxes = [box for box in boxes if box.height >= 0.55 * GLYPH or box.width > GLYPH]
    return sorted(_merge_overlaps(boxes), key=lambda box: (box.top, box.left))


def _is_scrap(piece: Rect, rules_down: list[Rect]) -> bool:
    """What is left of a broken rule: a hairline, or a sliver in line with a rule."""
    if piece.height < 0.3 * GLYPH and piece.width > 1.6 * GLYPH:
        return True
    if piece.width > 0.3 * GLYPH:
        return False
    middle = (piece.left + piece.right) / 2
    return piece.height > 1.5 * GLYPH or any(
        rule.left - 1 <= middle <= rule.right + 1
        and rule.top - 4 * GLYPH < piece.top < rule.bottom + 3 * GLYPH
        and (rule.top - 3 < piece.top < rule.bottom + 3 or not 0.85 < piece.height / GLYPH < 1.15)
        for rule in rules_down
    )


def _chain(pieces: list[Rect], rules_down: list[Rect], gap: float) -> list[_Chain]:
    chains: list[_Chain] = []
    lanes: dict[int, list[_Chain]] = defaultdict(list)  # by height on the page, to search less
    for piece in pieces:
        lane = (piece.top + piece.bottom) // (2 * GLYPH)
        fitting = [
            chain
            for near in (lane - 1, lane, lane + 1)
            for chain in lanes[near][-4:]
            if piece.left - chain.right <= 2 * gap
            and chain.is_level_with(piece)
            and piece.left - chain.right <= _reach(chain, piece, gap)
            and not _is_ruled_off(chain, piece, rules_down)
        ]
        if fitting:
            chain = max(fitting, key=lambda c: (bool(c.letters), c.right))
        else:
            chain = _Chain(piece.right, piece.top, piece.bottom)
            chains.append(chain)
            lanes[lane].append(chain)
        chain.add(piece)
    return chains


def _reach(chain: _Chain, piece: Rect, gap: float) -> float:
    """Large print has wide spaces; a speck must not bridge two columns."""
    if not chain.letters or not (_is_letter(piece) or piece.width > 0.25 * GLYPH):
        return 0.7 * gap
    return gap * min(2.0, max(1.0, (chain.bottom - chain.top) / (1.15 * GLYPH)))


def _is_ruled_off(chain: _Chain, piece: Rect, rules_down: list[Rect]) -> bool:
    middle = (piece.top + piece.bottom) / 2
    return piece.left - chain.right > 3 and any(
        chain.right - 2 <= (rule.left + rule.right) / 2 <= piece.left + 2
        and rule.top - 0.5 * GLYPH < middle < rule.bottom + 0.5 * GLYPH
        for rule in rules_down
    )


def _word_gap(letters: list[Rect]) -> float:
    """A typewriter's point or space is a whole letter wide: what it parts is two pitches apart."""
    left, _, right, bottom = np.array(letters[:1500]).reshape(-1, 4).T
    middle = (left + right) / 2
    ahead = middle - middle[:, None]
    ahead[(ahead <= 0) | (np.abs(bottom - bottom[:, None]) > 0.4 * GLYPH)] = np.inf
    is_single = right - left < 1.2 * GLYPH  # and not two letters that touch
    steps = ahead.min(1, initial=np.inf)
    if len(letters) > 30:
        steps = steps[is_single & is_single[ahead.argmin(1)] & (steps < 3 * GLYPH)]
    if len(steps) <= 30:
        return _WORD_GAP
    pitch = float(np.median(steps))
    doubles = np.sum(np.abs(steps / pitch - 2) < 0.2)
    between = np.sum(np.abs(steps / pitch - 1.52) < 0.2)
    return max(_WORD_GAP, 1.75 * pitch) if doubles > max(4, 1.5 * between) else _WORD_GAP


def _merge_overlaps(boxes: list[Rect]) -> list[Rect]:
    """A raised numerator or half a faded letter can start a chain inside another."""
    merged: list[Rect] = []
    for box in sorted(boxes, key=lambda b: -b.width * b.height):
        left, top, right, bottom = box.grown(2, -0.35 * box.height)
        touching = (
            index
            for index, (x0, y0, x1, y1) in enumerate(merged)
            if y0 < bottom and top < y1 and x0 < right and left < x1
        )
        host = next(touching, None)
        if host is None:
            merged.append(box)
        elif merged[host].joined(box).height <= max(1.6 * GLYPH, merged[host].height):
            merged[host] = merged[host].joined(box)
        else:
            merged.append(box)
    return merged


def holds_table(boxes: list[Rect]) -> bool:
    """Whether some short phrases stand in a column or a row. Prose has long ones."""
    short = np.array([box for box in boxes if box.width < 16 * GLYPH]).reshape(-1, 4)
    left, top, right, bottom = (edge[:, None] for edge in short[:3000].T)
    level = np.abs(top + bottom - top.T - bottom.T) < GLYPH
    stacked = (left < right.T) & (right > left.T) & (np.abs(top - top.T) < 6.5 * GLYPH)
    if len(boxes) <= _FEW_PHRASES and (level.sum(1) >= 2).any():
        return True  # a table's last row may be alone on its page, and is cheap to read
    return bool((level.sum(1) >= 4).sum() >= 8 or (stacked.sum(1) >= 3).sum() >= 4)
