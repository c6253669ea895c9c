"""Which of the masses written around a table went into the test."""

from dataclasses import dataclass, field

from parsers.layout.facts import Fact, first_fact
from parsers.layout.sheet import GRAMS, rescaled
from schemas.raw import Moisture, Portion
from schemas.readings import Reading, Weighing

_SAME_MASS = 0.002


@dataclass
class Mass:
    """One weighing of soil, from one to three facts."""

    weighing: Weighing
    grams: float
    moist: bool
    order: int
    fact: Fact

    @property
    def for_sedimentation(self) -> bool:
        return bool(self.fact.tags & {"hydrometer", "cylinder", "pipette"})


@dataclass
class Masses:
    """The portions named around one table, with any moisture specimen set apart."""

    candidates: list[Mass] = field(default_factory=list)
    moisture: Moisture | None = None


def in_grams(fact: Fact, grams_per_unit: float, reading: Reading | None = None) -> Reading | None:
    """By the fact's own unit, else its table's."""
    reading = reading or fact.number
    scale = next(
        (GRAMS[unit] for unit in ("kg", "lb", "mg", "g") if unit in fact.tags), grams_per_unit
    )
    return reading and (reading if scale == 1 else rescaled(reading, scale))


def weighed(facts: list[Fact], name: str, grams_per_unit: float) -> list[Mass]:
    """Each mass of this name, net or gross; a gross takes the container written nearest to it."""
    tares = [(i, f) for i, f in enumerate(facts) if f.name == "container" and f.number]
    masses: list[Mass] = []
    for index, fact in enumerate(facts):
        reading = in_grams(fact, grams_per_unit) if fact.name.startswith(name) else None
        if reading is None:
            continue
        weighing, grams = Weighing(net=reading), reading.value
        if fact.name.endswith("_gross"):
            nearest = _container_for(index, tares, facts)
            tare = in_grams(nearest, grams_per_unit) if nearest else None
            weighing, grams = (
                Weighing(gross=reading, tare=tare),
                grams - (tare.value if tare else 0),
            )
        mass = Mass(weighing, grams, "moist" in fact.name, index, fact)
        if twin := next((m for m in masses if _is_twin(m, mass)), None):
            twin.weighing.net = twin.weighing.net or weighing.net
            twin.weighing.gross = twin.weighing.gross or weighing.gross
            twin.weighing.tare = twin.weighing.tare or weighing.tare
        elif grams > 0 or weighing.gross:
            masses.append(mass)
    return masses


def _container_for(index: int, tares: list[tuple[int, Fact]], facts: list[Fact]) -> Fact | None:
    """Forms put the container before its weighings, or after them, throughout."""
    grosses = [i for i, fact in enumerate(facts) if fact.name.endswith("_gross")]
    before = bool(tares) and tares[0][0] < grosses[0]
    side = [each for each in tares if (each[0] < index) == before] or tares
    return min(side, key=lambda each: abs(each[0] - index))[1] if side else None


def _is_twin(a: Mass, b: Mass) -> bool:
    """The same weighing, written gross and net."""
    if a.moist != b.moist or bool(a.weighing.net) == bool(b.weighing.net):
        return False
    return abs(a.grams - b.grams) <= _SAME_MASS * abs(a.grams)


def read_masses(facts: list[Fact], grams_per_unit: float, caught_g: float) -> Masses:
    """`caught_g` is what the table accounts for: a portion is not much less."""
    found = weighed(facts, "initial", grams_per_unit)
    masses = Masses(found)
    pairs = [
        (moist, dry)
        for moist in found
        for dry in found
        if moist.moist and not dry.moist and 0.4 * moist.grams < dry.grams <= moist.grams
    ]
    moisture = Moisture()
    for moist, dry in sorted(pairs, key=lambda p: (abs(p[0].order - p[1].order), p[0].grams))[:1]:
        rest = [mass for mass in found if mass is not moist and mass is not dry]
        said = moist.fact.tags & {"moisture", "hygroscopic"}
        if (
            said
            or dry.grams < 0.9 * caught_g
            or any(m.moist or m.grams > moist.grams for m in rest)
        ):
            masses.candidates = rest
            moisture.moist, moisture.dry = moist.weighing, dry.weighing
    if (fact := first_fact(facts, "hygroscopic_factor")) and fact.number:
        if fact.number.value > 1:  # some forms give air-dry over oven-dry
            moisture.water_content_percent = rescaled(fact.number, 100, -100)
        else:
            moisture.hygroscopic_factor = fact.number
    if (fact := first_fact(facts, "water_content")) and fact.number:
        as_ratio = "percent" not in fact.tags and "g" in fact.tags
        if as_ratio and fact.number.value < 1:
            moisture.water_content_percent = rescaled(fact.number, 100)
        elif not as_ratio:
            moisture.water_content_percent = fact.number
    masses.moisture = moisture if moisture != Moisture() else None
    return masses


def portion_of(mass: Mass | None, others: list[Mass], moisture: Moisture | None) -> Portion:
    """A mass, with the same soil's moist or dry weighing where the sheet has both."""
    if mass is None:
        return Portion()
    hygroscopic = moisture and moisture.hygroscopic_factor and "dry" not in mass.fact.tags
    if mass.moist or hygroscopic:
        return Portion(moist=mass.weighing, moisture=moisture)
    moist = next((m for m in others if m.moist and mass.grams <= m.grams < 2 * mass.grams), None)
    return Portion(dry=mass.weighing, moist=moist.weighing if moist else None)
