"""From the meanings of a label's words to the role of its column, or the fact that it names.

A rule reads `a|b c -d`: a or b, and c, and not d. The first rule that fits wins.
"""

from functools import lru_cache

from parsers.layout.vocabulary import Label, Tags

MASS = "mass|g|kg|lb|mg"
_VESSEL = "container|tare|pan"
_NOT_MASS = "-percent -volume -date -time -temperature -size -depth -statistic -factor -area"


class Rules:
    def __init__(self, *rules: tuple[str, str]) -> None:
        self._rules = [
            (
                name,
                [term.split("|") for term in rule.split() if not term.startswith("-")],
                frozenset(term[1:] for term in rule.split() if term.startswith("-")),
            )
            for name, rule in rules
        ]
        self.names = frozenset(name for name, _ in rules)
        self.match = lru_cache(maxsize=10_000)(self._match)

    def _match(self, tags: Tags) -> str | None:
        for name, needed, barred in self._rules:
            if tags.isdisjoint(barred) and all(not tags.isdisjoint(any_of) for any_of in needed):
                return name
        return None

    def tags_for(self, name: str) -> Tags:
        """Meanings that give this role, so that a profile can name it outright."""
        needed = next(needed for rule, needed, _ in self._rules if rule == name)
        return frozenset(any_of[0] for any_of in needed)


SIEVE_COLUMNS = Rules(
    ("ignore", "limit|minute|statistic|remarks|loss|temperature|time|reading -result"),
    (
        "ignore",
        "midpoint|ash|other|count",
    ),
    ("ignore", "lower|upper -size -sieve -phi -mm -um"),
    ("ignore", "passing g|kg|lb -percent"),
    ("percent_passing", "passing percent|proportion"),
    ("ignore", f"passing {MASS}"),
    ("percent_passing", "passing"),
    ("percent_cumulative", "cumulative percent|proportion"),
    ("percent_cumulative", "total retained percent"),
    ("retained", "retained percent g -cumulative"),
    ("percent_retained", "retained|individual percent|proportion"),
    ("percent", "percent"),
    ("ignore", "container id|number -mass -g"),
    ("gross", "gross"),
    ("gross", f"plus sieve|{_VESSEL} soil|sample|retained|dry"),
    ("gross", f"plus sieve|{_VESSEL} {MASS}"),
    ("tare", "tare|empty -soil -retained"),
    ("gross", f"sieve|container after|final {MASS} -retained -soil -sample -wash -dry"),
    ("tare", f"sieve|container {MASS} -retained -soil -sample -cumulative -size -mm -um"),
    ("mass_cumulative", f"cumulative {MASS}"),
    ("mass_cumulative", f"total retained {MASS}"),
    ("percent", "proportion mass -g -kg -lb"),
    ("mass_retained", f"retained|individual {MASS}"),
    ("cumulative", "cumulative"),
    ("retained", "retained|individual"),
    ("mass", MASS),
    ("size", "size|sieve|phi"),
    ("percent", "proportion -mm -um"),
)

SEDIMENTATION_COLUMNS = Rules(
    ("ignore", "factor|remarks|limit|statistic -size"),
    ("start_half", "stir|initial ampm"),
    ("half", "ampm"),
    ("start_date", "stir|initial date"),
    ("start_clock", "stir|initial time"),
    ("temperature_correction", "temperature correction"),
    ("temperature", "temperature"),
    ("elapsed", "time elapsed"),
    ("elapsed", "time|minute|second|hour -clock -date -reading -mass -g -soil -sample"),
    ("elapsed", "time minute|second"),
    ("clock", "clock|time"),
    ("date", "date"),
    ("total_passing", "passing total|corrected|composite"),
    ("passing", "passing"),
    ("meniscus_correction", "meniscus -reading -corrected -hydrometer"),
    ("ignore", "meniscus corrected|reading|hydrometer"),
    ("corrected_reading", "corrected reading|hydrometer"),
    ("zero_correction", "zero correction"),
    ("dispersant_correction", "dispersant correction"),
    ("blank_reading", "blank -mass -g"),
    ("composite_correction", "correction -reading"),
    ("depth", "depth|effective|fall"),
    ("diameter", "size|mm|um|phi"),
    ("total_passing", "percent total"),
    ("passing", "percent"),
    ("ignore", "id|number -mass -g"),
    ("reading", "reading|hydrometer -mass"),
    ("aliquot_blank", f"blank|dispersant {MASS}"),
    ("gross", "gross"),
    ("gross", f"plus {_VESSEL}"),
    ("tare", f"{_VESSEL} -soil -sample -dry"),
    ("settled", f"settled|cumulative|total {MASS}"),
    ("aliquot", f"pipette|dry|retained|individual {MASS}"),
    ("mass", MASS),
)

FACTS = Rules(
    ("sample_id", "sample id -title -date -container -project -mass -g -operator -type"),
    ("liquid_limit", "liquid_limit"),
    ("plasticity_index", "plasticity_index"),
    ("plastic_limit", "plastic_limit"),
    ("specific_gravity", "gs -factor -correction -water"),
    ("operator", "operator"),
    ("other_date", "date received"),
    ("date", "date -title"),
    ("start_clock", "time stir|initial"),
    ("lowest_mark_cm", "lowest_mark"),
    ("highest_mark_cm", "highest_mark"),
    ("hygroscopic_factor", "hygroscopic|moisture factor"),
    ("water_content", "moisture|hygroscopic -container -soil -sample -correction"),
    ("water_content", "moisture percent"),
    ("meniscus_correction", "meniscus"),
    ("zero_correction", "zero correction|reading"),
    ("dispersant_correction", "dispersant correction -mass"),
    ("aliquot_blank_g", "blank mass"),
    ("aliquot_blank_g", f"blank|dispersant pipette {MASS}"),
    ("aliquot_blank_g", "blank dispersant g"),
    ("blank_reading", "blank reading|correction"),
    ("temperature_correction", "temperature correction"),
    ("composite_correction", "composite correction"),
    ("composite_correction", "hydrometer correction -factor"),
    ("final_dry_gross", f"dispersant plus soil|sample {_VESSEL}"),
    ("final_dry", "dispersant plus soil|sample"),
    ("dispersant_g", "dispersant mass -type -volume"),
    ("dispersant", "dispersant -number"),
    ("dispersion_device", "dispersion device"),
    ("dispersion_period", "dispersion period|time"),
    ("temperature_c", "temperature"),
    ("bulb_volume_ml", "hydrometer volume"),
    ("aliquot_volume_ml", "pipette volume"),
    ("suspension_volume_ml", "cylinder volume"),
    ("cylinder_area_cm2", "cylinder area"),
    ("fall_height_cm", "fall"),
    ("sampling_depth_cm", "depth pipette|cylinder"),
    ("final_settled_g", f"final cumulative|settled {MASS}"),
    ("final_settled_g", f"total settled {MASS}"),
    ("sieve_diameter", "sieve size mm|cm|inch|in -title -particle -passing -retained"),
    ("split_passing", "passing percent|proportion -title"),
    ("wash_loss", "wash loss -percent"),
    ("wash_loss", f"wash fines|passing {MASS} -percent -after -before -initial"),
    ("loss", "loss -water -wash -moisture"),
    ("depth", "depth -effective"),
    ("initial_dry_gross", f"before wash plus {_VESSEL} -moist"),
    ("initial_dry", f"before wash -moist {_NOT_MASS}"),
    ("sieved_part", f"part wash|retained sieving {MASS} {_NOT_MASS}"),
    ("after_wash_gross", f"wash plus {_VESSEL} -before {_NOT_MASS}"),
    ("after_wash", f"after wash {_NOT_MASS}"),
    ("after_wash", f"wash {MASS} -retained -before {_NOT_MASS}"),
    ("total", f"after sieving|{MASS} -dry {_NOT_MASS}"),
    ("total", f"after sieving {_NOT_MASS}"),
    ("total", f"total retained|sieving|after -before -initial {_NOT_MASS}"),
    ("total", f"final {MASS} -dry {_NOT_MASS}"),
    ("initial_moist_gross", f"moist plus {_VESSEL} {_NOT_MASS}"),
    ("initial_dry_gross", f"plus {_VESSEL} soil|sample|dry {_NOT_MASS}"),
    ("initial_dry_gross", f"gross {_NOT_MASS}"),
    ("container", f"container|tare -id -number -soil -sample -dry -moist -plus {_NOT_MASS}"),
    ("container", f"pan mass|g -soil -sample -retained -dry {_NOT_MASS}"),
    ("initial_moist", f"moist initial|sample|soil|{MASS} -retained {_NOT_MASS}"),
    ("initial_dry", f"dry initial|sample|soil|{MASS} -retained -water {_NOT_MASS}"),
    ("initial_dry", f"initial|before sample|sieving|{MASS} -retained {_NOT_MASS}"),
    ("initial_dry", f"sample|soil|part {MASS} -retained -water {_NOT_MASS}"),
    ("total", f"total -title -sample {_NOT_MASS}"),
    ("initial_dry", f"total sample {_NOT_MASS}"),
    ("some_mass", f"mass -retained -water -passing -sieve -title {_NOT_MASS}"),
    ("hydrometer", "hydrometer -title -reading -standard -tested"),
    ("particle_shape", "shape"),
    ("particle_hardness", "hardness"),
    ("description", "description"),
    ("description", "soil type"),
    ("sample_type", "sample type"),
    ("remarks", "remarks"),
    ("project", "project"),
    ("boring", "boring"),
    ("replicate", "replicate"),
    ("sample_id", "sample -title -boring -size -received -standard -time -sieve -percent -limit"),
    ("lab_number", "lab id|number -name"),
    ("lab_number", "soil|tested id|number"),
    ("lab", "lab -title -tested"),
    ("standard", "standard -sieve -size -statistic"),
    ("lab_number", "id -name"),
)

TEXT_FACTS = frozenset(
    "sample_id lab_number replicate project lab boring description sample_type date other_date "  # noqa: SIM905
    "operator standard dispersant dispersion_device dispersion_period particle_shape "
    "particle_hardness remarks hydrometer depth start_clock".split()
)
ID_FACTS = frozenset({"sample_id", "lab_number"})
CLOSING_FACTS = frozenset({"total", "loss", "wash_loss"})
PORTION_FACTS = frozenset(
    {"initial_dry", "initial_dry_gross", "initial_moist", "initial_moist_gross", "some_mass"}
)
STAGE_FACTS = (
    CLOSING_FACTS
    | PORTION_FACTS
    | {"container", "after_wash", "after_wash_gross", "sieved_part", "unknown"}
)


_ID_TAGS = frozenset({"sample", "specimen", "id", "name", "number", "lab", "soil", "tested"})


def fact_named(label: Label) -> str | None:
    """The fact that a label names. Prose, with its many other words, names none."""
    name = FACTS.match(label.tags) if label.known else None
    if name in ID_FACTS:
        spare_words = 1 if {"sample", "id"} <= label.tags else 0
        return name if label.tags <= _ID_TAGS and label.unknown <= spare_words else None
    spare_words = 1 if name in TEXT_FACTS or label.known == 1 else 3
    if name in ("replicate", "standard", "remarks", "hydrometer"):
        spare_words = 0
    return name if label.unknown <= spare_words and label.known <= 10 else None


def tags_for(name: str) -> Tags:
    """The meanings behind a role or a fact that a profile names."""
    for rules in (SIEVE_COLUMNS, FACTS, SEDIMENTATION_COLUMNS):
        if name in rules.names:
            return rules.tags_for(name)
    known = sorted(SIEVE_COLUMNS.names | FACTS.names | SEDIMENTATION_COLUMNS.names)
    raise ValueError(f"{name!r} is not a role or a fact; use one of {', '.join(known)}")
