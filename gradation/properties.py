"""The numbers and classes that engineers take from a curve."""

import math

from gradation.aashto import classify_aashto
from gradation.curve import Curve
from gradation.quantity import NOISE
from gradation.uscs import Plasticity, classify_uscs
from schemas.properties import D_PERCENTS, FRACTIONS
from schemas.raw import Sample

_BOUNDS = {size for f in FRACTIONS for size in (f.coarsest_mm, f.finest_mm)} - {0, math.inf}
_FRACTIONS = [(f.column, f.coarsest_mm, f.finest_mm) for f in FRACTIONS]
_FOLK_WARD = [f"folk_ward_{name}" for name in ("mean_phi", "sorting_phi", "skewness", "kurtosis")]


def properties_of(curve: Curve, sample: Sample) -> dict[str, float | str | None]:
    """A value for each of `schemas.properties.PROPERTIES`; None for what the curve cannot give."""
    sizes = {percent: curve.size_at(percent) for percent in (5, *D_PERCENTS)}
    values: dict[str, float | str | None] = {f"d{p}_mm": sizes[p] for p in D_PERCENTS}
    values["cu"], values["cc"] = curve.uniformity_and_curvature() or (None, None)
    values["largest_particle_mm"] = curve.largest_particle_mm()
    passing = {size: curve.passing_at(size) for size in _BOUNDS} | {0: 0.0, math.inf: 100.0}
    for column, coarsest_mm, finest_mm in _FRACTIONS:
        upper, lower = passing[coarsest_mm], passing[finest_mm]
        values[column] = None if upper is None or lower is None else upper - lower
    values.update(zip(_FOLK_WARD, _folk_and_ward(sizes), strict=True))
    plasticity = plasticity_of(sample)
    symbols, name = classify_uscs(curve, plasticity)
    values["uscs_symbol"] = symbols[0] if len(symbols) == 1 else None
    values["uscs_name"] = name
    values["uscs_candidates"] = ", ".join(symbols) if len(symbols) > 1 else None
    values["aashto_group"], values["aashto_group_index"] = classify_aashto(curve, plasticity)
    return {
        column: None if isinstance(value, float) and not math.isfinite(value) else value
        for column, value in values.items()
    }


def plasticity_of(sample: Sample) -> Plasticity:
    liquid = sample.liquid_limit.value if sample.liquid_limit else None
    plastic = sample.plastic_limit.value if sample.plastic_limit else None
    index = sample.plasticity_index.value if sample.plasticity_index else None
    if sample.non_plastic:
        index = 0.0
    elif liquid is not None and plastic is not None:
        # ASTM D4318: a plastic limit at or above the liquid limit means non-plastic.
        index = max(round(liquid - plastic, 8), 0.0)
    elif plastic is not None and index is not None:
        liquid = plastic + index
    return Plasticity(liquid or None, index)


def _folk_and_ward(sizes: dict[int, float | None]) -> list[float | None]:
    # Their percentiles are of what is coarser: phi 16 is D84.
    phi = {100 - percent: -math.log2(size) for percent, size in sizes.items() if size}
    if not phi.keys() >= {16, 50, 84}:
        return [None] * 4
    mean = (phi[16] + phi[50] + phi[84]) / 3
    if not phi.keys() >= {5, 25, 75, 95} or phi[75] - phi[25] <= NOISE:
        return [mean, None, None, None]
    inner, outer = phi[84] - phi[16], phi[95] - phi[5]
    skewness = (phi[16] + phi[84] - 2 * phi[50]) / (2 * inner)
    skewness += (phi[5] + phi[95] - 2 * phi[50]) / (2 * outer)
    return [mean, inner / 4 + outer / 6.6, skewness, outer / (2.44 * (phi[75] - phi[25]))]
