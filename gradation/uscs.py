"""The Unified Soil Classification System, ASTM D2487, for inorganic soils."""

from itertools import product
from typing import NamedTuple

from gradation.curve import Curve

_FINES_NAMES = {
    "CL": "lean clay",
    "CL-ML": "silty clay",
    "ML": "silt",
    "CH": "fat clay",
    "MH": "elastic silt",
}


class Plasticity(NamedTuple):
    liquid_limit: float | None = None
    plasticity_index: float | None = None  # 0 for a non-plastic soil


class Uscs(NamedTuple):
    symbols: tuple[str, ...] = ()  # all that the data allow
    name: str | None = None


def tidy(value: float) -> float:
    """Without binary noise, so that a value on a boundary falls on its stated side."""
    return round(value, 8)


def classify_uscs(whole: Curve, plasticity: Plasticity) -> Uscs:
    curve = whole.finer_than(75)
    if not curve.points:
        return Uscs()
    (finest_mm, least), (coarsest_mm, most) = curve.points[0], curve.points[-1]
    # Where the curve stops short, both ends of what it allows are tried.
    fines, passing_no_4 = curve.passing_at(0.075), curve.passing_at(4.75)
    if fines is not None:
        fines_range = [fines]
    elif finest_mm > 0.075 and tidy(least) < 5:
        fines_range = [0.0, least]
    else:
        return Uscs()
    if passing_no_4 is not None:
        gravel_range = [100 - passing_no_4]
    else:
        gravel_range = [0.0, 100 - most] if coarsest_mm < 4.75 else [100 - least, 100.0]
    coefficients = curve.uniformity_and_curvature()
    groups = [
        group
        for gravel, fine, kind in product(gravel_range, fines_range, _kinds_of_fines(plasticity))
        for group in _groups(
            tidy(gravel), tidy(100 - gravel - fine), tidy(fine), kind, coefficients
        )
    ]
    names = {name for _, name in groups}
    name = names.pop().capitalize() if len(names) == 1 else None
    if name and curve is not whole:
        name += " and cobbles" if " with " in name else " with cobbles"
    return Uscs(tuple(dict.fromkeys(symbol for symbol, _ in groups)), name)


def _kinds_of_fines(plasticity: Plasticity) -> list[str]:
    liquid, index = plasticity
    if index is not None and index < 4 and liquid is None:
        return ["ML"]
    if liquid is None:
        return list(_FINES_NAMES)
    if index is None:
        return ["CH", "MH"] if liquid >= 50 else ["CL", "CL-ML", "ML"]
    is_clay = tidy(index - 0.73 * (liquid - 20)) >= 0
    if liquid >= 50:
        return ["CH" if is_clay else "MH"]
    if not is_clay or index < 4:
        return ["ML"]
    return ["CL" if index > 7 else "CL-ML"]


def _groups(
    gravel: float, sand: float, fines: float, kind: str, coefficients: tuple[float, float] | None
) -> list[tuple[str, str]]:
    if fines >= 50:
        return [(kind, _fine_grained_name(gravel, sand, _FINES_NAMES[kind]))]
    is_gravel = gravel > sand
    letter, noun, other = ("G", "gravel", "sand") if is_gravel else ("S", "sand", "gravel")
    extras = [other] if min(gravel, sand) >= 15 else []
    is_silt = kind in ("ML", "MH")
    if fines > 12:
        if kind == "CL-ML":
            return [(f"{letter}C-{letter}M", _with(f"silty, clayey {noun}", extras))]
        suffix, adjective = ("M", "silty") if is_silt else ("C", "clayey")
        return [(letter + suffix, _with(f"{adjective} {noun}", extras))]
    gradings = {"W": "well-graded", "P": "poorly graded"}
    if coefficients:
        cu, cc = map(tidy, coefficients)
        del gradings["P" if cu >= (4 if is_gravel else 6) and 1 <= cc <= 3 else "W"]
    second = ""
    if fines >= 5:
        second = f"-{letter}{'M' if is_silt else 'C'}"
        extras.insert(0, "silt" if is_silt else "silty clay" if kind == "CL-ML" else "clay")
    return [(letter + g + second, _with(f"{word} {noun}", extras)) for g, word in gradings.items()]


def _fine_grained_name(gravel: float, sand: float, noun: str) -> str:
    coarse, is_sandy = tidy(gravel + sand), sand >= gravel
    if coarse < 15:
        return noun
    if coarse < 30:
        return _with(noun, ["sand" if is_sandy else "gravel"])
    adjective, other = ("sandy", "gravel") if is_sandy else ("gravelly", "sand")
    return _with(f"{adjective} {noun}", [other] if min(gravel, sand) >= 15 else [])


def _with(name: str, extras: list[str]) -> str:
    return f"{name} with {' and '.join(extras)}" if extras else name
