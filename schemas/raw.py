"""A test as the lab delivered it. Masses are grams and percentages run 0 to 100."""

import datetime as dt
from typing import Literal

from pydantic import Field

from schemas.place import Place
from schemas.readings import Model, Reading, Weighing, Written


class Sample(Model):
    sample_id: str | None = None
    sample_id_source: Written | None = None  # None when the id is a sheet's name
    id_parts: dict[str, str] = Field(default_factory=dict)
    specimen: str | None = None  # what tells tests of one sample apart: replicate, survey
    project: str | None = None
    lab: str | None = None
    boring: str | None = None
    sample_type: str | None = None
    depth_top: Reading | None = None  # in depth_unit
    depth_base: Reading | None = None
    depth_unit: Literal["m", "cm", "ft", "in"] | None = None
    description: str | None = None
    date_text: str | None = None
    tested_on: dt.date | None = None  # None when day and month are ambiguous
    operator: str | None = None
    standard: str | None = None
    dispersant: str | None = None
    dispersion_device: str | None = None
    dispersion_period: str | None = None
    particle_shape: str | None = None
    particle_hardness: str | None = None
    remarks: str | None = None
    liquid_limit: Reading | None = None
    plastic_limit: Reading | None = None
    plasticity_index: Reading | None = None
    non_plastic: bool = False


class Moisture(Model):
    """Whichever of these the sheet gives."""

    water_content_percent: Reading | None = None
    hygroscopic_factor: Reading | None = None  # oven-dry over air-dry
    moist: Weighing | None = None
    dry: Weighing | None = None


class Portion(Model):
    """The soil that went into a stage or a cylinder, before any washing."""

    dry: Weighing | None = None
    moist: Weighing | None = None  # air-dry or wet
    moisture: Moisture | None = None


class Catch(Model):
    """What lay on one sieve or in the pan, in every form that the lab printed."""

    retained: Weighing | None = None  # on this sieve alone
    cumulative: Weighing | None = None  # with all coarser sieves of its stage
    reported_retained_percent: Reading | None = None
    reported_cumulative_percent: Reading | None = None
    reported_passing_percent: Reading | None = None


class Sieve(Catch):
    size_mm: float = Field(gt=0)
    label: Written  # the cell that gave the size
    nominal_mm: float | None = None  # what its name means, when an opening is printed beside it


class Stage(Model):
    """One sieving of a portion of what passed the stage before.

    With no masses it is a list of reported percentages, which may run below sieve sizes.
    """

    sieves: list[Sieve] = Field(min_length=1)  # coarse to fine
    pan: list[Catch] = Field(default_factory=list)  # several when weighed in several dishes
    portion: Portion = Field(default_factory=Portion)
    washed: bool = False
    after_wash: Weighing | None = None
    # USACE: only this part of the washed, plus-No. 200 material was sieved.
    sieved_part: Weighing | None = None
    pan_by_difference: bool = False
    sum_is_whole: bool = False  # with no pan and no initial mass, a profile says nothing is missing
    reported_total_g: Reading | None = None
    reported_loss_percent: Reading | None = None
    reported_loss_g: Reading | None = None
    sieve_diameter_mm: Reading | None = None


class Observation(Model):
    """One row of a sedimentation test."""

    place: Place
    elapsed_min: Reading | None = None  # from clock times too
    temperature_c: Reading | None = None
    reading: Reading | None = None  # as written: 1.026 or 26.0 on a 151H
    repeat_readings: list[Reading] = Field(default_factory=list)  # further trials at this time
    composite_correction: Reading | None = None
    blank_reading: Reading | None = None
    temperature_correction: Reading | None = None
    reported_corrected_reading: Reading | None = None
    reported_depth_cm: Reading | None = None
    sampling_depth_cm: Reading | None = None  # pipette
    aliquot: Weighing | None = None  # pipette, dried
    settled: Weighing | None = None  # time-weight, accumulated
    nominal_size_mm: Reading | None = None  # the size aimed at, where no diameter can be computed
    reported_diameter_mm: Reading | None = None
    reported_passing_percent: Reading | None = None  # of the whole sample or of the specimen
    reported_total_passing_percent: Reading | None = None  # where a second column gives the whole


class CalibrationPoint(Model):
    at: Reading
    value: Reading


class Sedimentation(Model):
    method: Literal["hydrometer", "pipette", "time_weight"]
    observations: list[Observation] = Field(min_length=1)
    portion: Portion = Field(default_factory=Portion)
    dried_with_dispersant: Weighing | None = None  # the specimen, weighed afterwards
    dispersant_g: Reading | None = None
    specific_gravity: Reading | None = None
    temperature_c: Reading | None = None  # for rows with none of their own
    split_size_mm: float | None = None  # the specimen is of what passed this sieve
    split_passing_percent: Reading | None = None
    hydrometer: Literal["151H", "152H"] | None = None
    reads_density: bool = False  # its standard's hydrometer does, like a 151H, though unnamed
    meniscus_correction: Reading | None = None
    zero_correction: Reading | None = None
    dispersant_correction: Reading | None = None  # USACE Cd
    composite_correction: Reading | None = None
    blank_reading: Reading | None = None
    composite_calibration: list[CalibrationPoint] = Field(default_factory=list)  # at °C
    depth_calibration: list[CalibrationPoint] = Field(default_factory=list)  # cm at a reading
    temperature_table: Literal["teaching", "usace"] | None = None
    # ASTM D7928 geometry: from the bulb's centre of buoyancy to the lowest and highest marks.
    lowest_mark_cm: Reading | None = None
    highest_mark_cm: Reading | None = None
    bulb_volume_ml: Reading | None = None
    cylinder_area_cm2: Reading | None = None
    suspension_volume_ml: Reading | None = None
    aliquot_volume_ml: Reading | None = None
    aliquot_blank_g: Reading | None = None
    sampling_depth_cm: Reading | None = None
    fall_height_cm: Reading | None = None
    final_settled_g: Reading | None = None


class Note(Model):
    """What the reader had to assume or could not settle. Each becomes a flag."""

    kind: Literal["assumed", "ambiguous", "missing", "remark"]  # warn, review, review, info
    message: str
    place: Place | None = None
    # Void where the sedimentation's printed results of this kind bear our reading out.
    unless: Literal["percent", "diameter"] | None = None


class RawTest(Model):
    """One specimen's sieve and sedimentation parts."""

    key: str  # unique in its deliverable, and the same each time the file is read
    place: Place
    sample: Sample = Field(default_factory=Sample)
    stages: list[Stage] = Field(default_factory=list)  # coarse to fine
    sedimentation: Sedimentation | None = None
    reported_method: str | None = None  # the lab's word for it: `WS+HY`, `laser`
    # The method of each reported size, where the file gives one: AGS's GRAT_TYPE.
    reported_point_methods: dict[float, str] = Field(default_factory=dict)
    notes: list[Note] = Field(default_factory=list)
