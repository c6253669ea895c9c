"""The expected values, from first principles and with none of the product's code."""

import math

# Water, in mPa s (CRC Handbook of Chemistry and Physics).
_VISCOSITY = {18: 1.053, 19: 1.027, 20: 1.002, 21: 0.978, 22: 0.955, 23: 0.933, 24: 0.911}
_VISCOSITY |= {25: 0.890, 26: 0.870, 27: 0.851}


def stokes_mm(depth_cm, minutes, gs, celsius):
    speed_m_s = depth_cm / 100 / (60 * minutes)
    return 1000 * math.sqrt(18e-3 * _VISCOSITY[celsius] * speed_m_s / ((gs - 1) * 1000 * 9.81))


def depth_152h(reading):
    return 16.295 - 0.164 * reading


def depth_151h(divisions):
    return 16.295 - 0.2645 * divisions


def sieved(sizes, retained, whole, start=100):
    return [(size, start * (1 - sum(retained[: n + 1]) / whole)) for n, size in enumerate(sizes)]


def by_152h(rows, gs, dry_g, split=100, meniscus=0, depth=depth_152h):
    """`rows`: minutes, °C, the reading, and what is added to correct it."""
    a = gs / (gs - 1) / (2.65 / 1.65)
    return [
        (stokes_mm(depth(r + meniscus), t, gs, celsius), (r + added) * a / dry_g * split)
        for t, celsius, r, added in rows
    ]


def by_151h(rows, gs, dry_g, split=100, meniscus=0, depth=depth_151h):
    """As `by_152h`, with 26 for 1.026."""
    return [
        (
            stokes_mm(depth(r + meniscus), t, gs, celsius),
            (r + added) * gs / (gs - 1) / dry_g * split,
        )
        for t, celsius, r, added in rows
    ]
