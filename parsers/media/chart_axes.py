"""The numbers on a chart's axes, which would pass for rows of a table that stands beside it."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from parsers.media.word_lines import Word
from parsers.numbers import read_either
from schemas.place import Box

_FEWEST_TICKS = 5


def without_axes(words: list[Word], rules: list[Box]) -> list[Word]:
    numbers = {word: n.value for word in words if (n := read_either(word.text))}
    unwanted: set[Word] = set()
    for ticks in _even_scales(numbers):
        if axis := _level_with(ticks[-1], rules):
            left, y, right, _ = axis
            height = ticks[-1].height
            unwanted.update(ticks)
            unwanted.update(
                word
                for word in numbers
                if 0 < word.middle - y < 2 * height and left < word.box[2] and word.box[0] < right
            )
    return [word for word in words if word not in unwanted]


def _even_scales(numbers: dict[Word, float]) -> Iterator[list[Word]]:
    """Numbers under one another that go from 0, or to 0, by equal steps at equal distances."""
    for edge in (0, 2):
        stacks: dict[int, list[Word]] = defaultdict(list)
        for word in sorted(numbers, key=lambda word: word.box[edge]):
            near = round(word.box[edge])
            stacks[near - 1 if near - 1 in stacks else near].append(word)
        for stack in stacks.values():
            run: list[Word] = []
            for word in sorted(stack, key=lambda word: word.middle):
                if not _is_even([*run[-2:], word], numbers):
                    yield from [run] * _is_scale(run, numbers)
                    run = run[-1:]
                run.append(word)
            yield from [run] * _is_scale(run, numbers)


def _is_even(words: list[Word], numbers: dict[Word, float]) -> bool:
    steps = [(numbers[b] - numbers[a], b.middle - a.middle) for a, b in pairwise(words)]
    return all(abs(a[0] - b[0]) < 1e-9 and abs(a[1] - b[1]) < 1 for a, b in pairwise(steps))


def _is_scale(run: list[Word], numbers: dict[Word, float]) -> bool:
    return len(run) >= _FEWEST_TICKS and (numbers[run[0]] == 0) != (numbers[run[-1]] == 0)


def _level_with(tick: Word, rules: list[Box]) -> Box | None:
    """An axis points at the middle of its last number. A table's rules pass above and below."""
    for rule in rules:
        gap = min(abs(rule[0] - tick.box[2]), abs(tick.box[0] - rule[2]))
        is_long = rule[2] - rule[0] > 8 * tick.height
        if is_long and gap < 2 * tick.height and abs(rule[1] - tick.middle) < 0.3 * tick.height:
            return rule
    return None
