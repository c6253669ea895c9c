"""One container, weighed once, for every sieve's soil."""

from parsers.layout.parts import Part
from parsers.layout.portions import in_grams
from parsers.layout.sheet import rescaled


def apply_common_tare(part: Part) -> None:
    """Only when nothing else on the sheet was weighed in a container that it could be."""
    containers = [fact for fact in part.facts if fact.name == "container" and fact.number]
    tare = in_grams(containers[0], part.grams_per_unit) if len(containers) == 1 else None
    if tare and any(fact.name.endswith("_gross") for fact in part.facts):
        tare = None
    for row in part.rows:
        gross = row.values.get("gross")
        own = row.values.get("tare") or tare
        if gross and own and part.gross_is_cumulative:
            row.values["mass_cumulative"] = rescaled(row.values.pop("gross"), 1, -own.value)
        elif gross and own:
            row.values["tare"] = own
    masses = [net.value for row in part.rows if (net := row.values.get("mass_retained"))]
    if tare and part.guessed and len(masses) > 3 and 0 < tare.value <= min(masses):
        part.doubt = (
            f"Every mass is above {containers[0].label!r}, and may include it; a profile says that "
            'they do not with values = "mass_retained".'
        )
