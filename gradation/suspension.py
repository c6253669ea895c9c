"""What the three sedimentation methods share: the specimen, and one row's worth of results."""

from dataclasses import dataclass, field

from gradation.masses import Balance
from gradation.quantity import NOISE, Quantity, exact, rounded
from gradation.workings import Check, Workings
from schemas.raw import Observation, Sedimentation

PATH = "sedimentation"
_DENSEST_MINERAL = 8.0  # galena is 7.6


@dataclass(slots=True)
class Row:
    """One observation, worked as far as its inputs allow."""

    observation: Observation
    path: str
    sheet: Sedimentation
    depth_cm: Quantity | None = None
    finer: Quantity | None = None  # percent of the specimen
    trials: list[Quantity] = field(default_factory=list)  # hydrometer readings, in divisions
    corrected: Quantity | None = None
    points_a_division: float = 0.0
    corrected_check: Check | None = None
    look_up_divisions: float = 0.0  # by which the lab's correction may fairly differ from ours
    printed_over_ours: float = 1.0
    nearby_temperature: Quantity | None = None  # of another row, for want of its own
    size: Quantity | None = None  # by Stokes's law
    lacking: list[str] = field(default_factory=list)

    def given(self, name: str) -> Quantity | None:
        """The row's own reading of this name, or else the sheet's."""
        own = exact(getattr(self.observation, name, None), f"{self.path}.{name}")
        given = own or exact(getattr(self.sheet, name, None), f"{PATH}.{name}")
        return given or (self.nearby_temperature if name == "temperature_c" else None)

    def printed(self, name: str) -> Quantity | None:
        return rounded(getattr(self.observation, name), f"{self.path}.{name}")

    def need(self, quantity: Quantity | None, description: str) -> Quantity | None:
        if quantity is None:
            self.lacking.append(description)
        return quantity

    @property
    def when(self) -> str:
        elapsed = self.observation.elapsed_min
        return f"at {elapsed.value:.4g} min" if elapsed else f"at {self.observation.place}"


@dataclass(slots=True)
class Specimen:
    dry: Quantity | None
    specific_gravity: Quantity | None
    why_no_mass: str = "the specimen's dry mass"


def specimen_of(sheet: Sedimentation, workings: Workings) -> Specimen:
    balance = Balance(workings)
    dry, moist = balance.portion(sheet.portion, f"{PATH}.portion", "the specimen")
    specimen = Specimen(dry, exact(sheet.specific_gravity, f"{PATH}.specific_gravity"))
    after = balance.net(
        sheet.dried_with_dispersant, f"{PATH}.dried_with_dispersant", "the dried specimen"
    )
    dispersant = exact(sheet.dispersant_g, f"{PATH}.dispersant_g")
    if dry is None and after and dispersant:
        specimen.dry = after - dispersant
    elif dry is None and after:
        specimen.why_no_mass = "the mass of dispersant"
    elif dry is None and moist:
        specimen.why_no_mass = "the specimen's water content"
    if specimen.dry:
        specimen.dry = above(
            specimen.dry.giving(specimen.dry.value), 0, "The specimen's mass", workings
        )
    specimen.specific_gravity = above(
        specimen.specific_gravity, 1, "The specific gravity", workings
    )
    if (gravity := specimen.specific_gravity) and gravity.value > _DENSEST_MINERAL:
        message = f"No soil has a specific gravity of {gravity.value:.6g}."
        workings.remark("impossible", message, gravity.paths)
        specimen.specific_gravity = None
    return specimen


def above(
    quantity: Quantity | None, least: float, subject: str, workings: Workings
) -> Quantity | None:
    """The quantity, if a calculation can use it."""
    if quantity is None or quantity.value > least + NOISE:
        return quantity
    message = f"{subject} is {quantity.value:.6g}, and must be above {least:g}."
    workings.remark("impossible", message, quantity.paths)
    return None
