"""The two methods that weigh what settles: pipette, and time-weight accumulation."""

from gradation.masses import Balance
from gradation.quantity import HUNDRED, ONE, Quantity
from gradation.suspension import Row, Specimen, above
from gradation.workings import Workings


def read_pipette(rows: list[Row], specimen: Specimen, workings: Workings) -> None:
    balance, first = Balance(workings), rows[0]
    volume = above(first.given("aliquot_volume_ml"), 0, "The aliquot's volume", workings)
    suspension = first.given("suspension_volume_ml")
    if suspension is None and volume:
        suspension = Quantity(1000)
        message = "The suspension's volume is not given: taken as 1000 mL."
        workings.remark("assumed", message, place=first.observation.place)
    for row in rows:
        row.depth_cm = row.given("sampling_depth_cm")
        if row.observation.nominal_size_mm is None:
            row.need(row.depth_cm, "the sampling depth")
        dried = balance.net(
            row.observation.aliquot, f"{row.path}.aliquot", f"the aliquot {row.when}"
        )
        row.need(dried, "the aliquot's dry mass")
        row.need(volume, "the aliquot's volume")
        row.need(specimen.dry, specimen.why_no_mass)
        blank = row.need(row.given("aliquot_blank_g"), "the dispersant blank")
        if dried and blank and volume and suspension and specimen.dry:
            soil = dried.giving(dried.value) - blank
            row.finer = soil * suspension / volume * HUNDRED / specimen.dry


def read_time_weight(rows: list[Row], workings: Workings) -> None:
    balance = Balance(workings)
    final = above(rows[0].given("final_settled_g"), 0, "The final settled weight", workings)
    for row in rows:
        row.depth_cm = row.need(row.given("fall_height_cm"), "the height of fall")
        subject = f"the weight settled {row.when}"
        settled = balance.net(row.observation.settled, f"{row.path}.settled", subject)
        row.need(settled, "the settled weight")
        row.need(final, "the final settled weight")
        if settled and final:
            row.finer = HUNDRED * (ONE - settled.giving(settled.value) / final)
