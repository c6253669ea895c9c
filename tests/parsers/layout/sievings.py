"""Three sievings in every form that a lab prints, and ways to type them out as sheets."""

from itertools import accumulate

MICRONS = [4000, 2000, 1000, 500, 250, 125, 63]
MM = [size / 1000 for size in MICRONS]
PHI = [-2, -1, 0, 1, 2, 3, 4]
MESH = [5, 10, 18, 35, 60, 120, 230]
SIEVES_G = [506.2, 483.9, 445.2, 417.7, 380.5, 357.9, 338.7, 350.3]
DISHES_G = [2.28, 2.27, 2.01, 2.04, 2.16, 2.25, 2.11, 2.06]


class Sieving:
    """Each list ends with the pan."""

    def __init__(self, name, *grams):
        self.name, self.grams, self.total = name, list(grams), round(sum(grams), 2)
        self.retained = [round(100 * g / self.total, 2) for g in grams]
        self.cumulative = [round(100 * g / self.total, 2) for g in accumulate(grams)]
        self.passing = [round(100 - held, 2) for held in self.cumulative]
        self.on_sieves = [round(g + t, 2) for g, t in zip(grams, SIEVES_G, strict=True)]
        self.in_dishes = [round(g + t, 2) for g, t in zip(grams, DISHES_G, strict=True)]


THREE = [
    Sieving("S1", 5.8, 13.9, 16.8, 21.3, 14.7, 7.8, 2.6, 0.4),
    Sieving("S2", 1.1, 2.9, 8.7, 27.6, 34.0, 28.0, 12.7, 5.6),
    Sieving("S3", 3.3, 8.0, 16.3, 19.2, 10.1, 4.9, 2.8, 0.5),
]
ONE = THREE[0]


def row(*cells):
    flat = [each for cell in cells for each in (cell if isinstance(cell, list) else [cell])]
    return "|".join(map(str, flat)) + "\n"


def down(heading, *columns):
    return heading + "\n" + "".join(row(*cells) for cells in zip(*columns, strict=False))


def wide(headings, cells):
    return row(*headings) + "".join(row(*cells(each)) for each in THREE)


def long(heading, cells, rows=8):
    return heading + "\n" + "".join(row(*cells(s, i)) for s in THREE for i in range(rows))


def alternating(*columns):
    return [cell for cells in zip(*columns, strict=True) for cell in cells]


def assert_reads(found, sievings):
    assert [test.status in ("pass", "warn") for test in found.tests] == [True] * len(sievings)
    for test, sieving in zip(found.tests, sievings, strict=True):
        curve = {round(s, 2): p for s, p in zip(test.sizes, test.passing, strict=True)}
        for size, passing in zip(MM, sieving.passing, strict=False):
            assert abs(curve[round(size, 2)] - passing) < 0.05, (sieving.name, size)
    assert not found.unread
