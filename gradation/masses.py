"""Net masses from weighings, and oven-dry masses from moist ones."""

from dataclasses import dataclass
from typing import NamedTuple

from gradation.quantity import HUNDRED, NOISE, ONE, Quantity, exceeds, rounded
from gradation.workings import Check, Workings
from schemas.raw import Moisture, Portion
from schemas.readings import Reading, Weighing


class PortionMass(NamedTuple):
    dry: Quantity | None = None
    moist: Quantity | None = None


@dataclass(slots=True)
class Balance:
    """Reads the weighings of one stage or specimen, and notes their redundancies."""

    workings: Workings
    # `382` in a column of tenths was weighed to a tenth, though it shows no decimal.
    resolution_g: float = float("inf")

    def mass(self, reading: Reading | None, path: str) -> Quantity | None:
        if reading is None:
            return None
        return Quantity(reading.value, min(reading.step, self.resolution_g) / 2, path)

    def net(self, weighing: Weighing | None, path: str, subject: str) -> Quantity | None:
        """The net mass as written, or else gross less tare."""
        if weighing is None:
            return None
        net = self.mass(weighing.net, f"{path}.net")
        gross = self.mass(weighing.gross, f"{path}.gross")
        tare = self.mass(weighing.tare, f"{path}.tare")
        if gross and tare and net:
            difference = gross - tare
            # Labs write 0 where an empty dish weighs a hair under its tare.
            floor = self.workings.limits.balance_error_g if net.value == 0 else 0.0
            self.workings.checks.append(Check("net", subject, "g", difference, net, floor))
        elif gross and tare:
            net = gross - tare
        elif gross and not net:
            self.workings.remark("missing", f"The tare is missing for {subject}.", gross.paths)
        if net:
            self.workings.masses.append((subject, net))
        return net

    def portion(self, portion: Portion, path: str, owner: str) -> PortionMass:
        dry = self.net(portion.dry, f"{path}.dry", f"the dry mass of {owner}")
        moist = self.net(portion.moist, f"{path}.moist", f"the moist mass of {owner}")
        if moist and portion.moisture:
            factor = self._drying_factor(portion.moisture, f"{path}.moisture")
            if factor and dry:
                subject = f"the dry mass of {owner}"
                self.workings.checks.append(Check("working", subject, "g", moist * factor, dry))
            elif factor:
                dry = moist * factor
        return PortionMass(dry, moist)

    def _drying_factor(self, moisture: Moisture, path: str) -> Quantity | None:
        """Oven-dry over moist mass, from the rawest figures given."""
        moist = self.net(moisture.moist, f"{path}.moist", "the moisture specimen before drying")
        dry = self.net(moisture.dry, f"{path}.dry", "the moisture specimen after drying")
        printed = rounded(moisture.hygroscopic_factor, f"{path}.hygroscopic_factor")
        water = rounded(moisture.water_content_percent, f"{path}.water_content_percent")
        if moist and dry and moist.value > NOISE:
            factor = dry / moist
        elif printed:
            factor, printed = printed, None
        elif water and water.value > -100 + NOISE:
            factor, water = HUNDRED / (HUNDRED + water), None
        else:
            return None
        if factor.value <= NOISE or exceeds(factor.value, 1.0):
            message = f"Drying cannot leave {factor.value:.4g} times the moist mass."
            self.workings.remark("impossible", message, factor.paths)
            return None
        if printed:
            self.workings.checks.append(
                Check("working", "the hygroscopic factor", "", factor, printed)
            )
        if water:
            worked = (ONE / factor - ONE) * HUNDRED
            self.workings.checks.append(Check("working", "the water content", "%", worked, water))
        # The lab computes with the factor as it stands, so its rounding is not carried on.
        return factor.giving(factor.value)
