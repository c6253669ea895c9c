"""All the arithmetic of one test, before any of it is judged."""

import math
import re
from dataclasses import dataclass
from functools import cached_property

from gradation.curve import Curve, same_size
from gradation.masses import PortionMass
from gradation.quantity import exceeds, rounded
from gradation.sedimentation import Settled, settle
from gradation.sieving import SievedStage, sieve_stage
from gradation.split import is_same_portion
from gradation.stage_masses import StageMasses, is_washed, weigh_stage
from gradation.suspension import Specimen, specimen_of
from gradation.workings import Check, Node, Workings
from schemas.qc_settings import Envelope, QcLimits, QcMethod, QcSettings
from schemas.raw import RawTest, Sample, Stage
from schemas.readings import Written, iter_written
from schemas.results import Method

_LARGEST_SPECIMEN_G = 125  # D422 disperses about 115 g of a sandy soil
_METHOD_WORDS: dict[Method, re.Pattern[str]] = {
    "sieve": re.compile(r"\b[wd]s\b|siev", re.IGNORECASE),
    "hydrometer": re.compile(r"\bhy\b|hydrom", re.IGNORECASE),
    "pipette": re.compile(r"\bpp\b|pipet", re.IGNORECASE),
    "laser": re.compile(r"laser|diffraction", re.IGNORECASE),
}


@dataclass
class Analysis:
    test: RawTest
    limits: QcLimits
    envelopes: list[Envelope]
    workings: Workings
    stages: list[SievedStage]
    settled: Settled | None
    nodes: list[Node]  # coarse to fine, one a size
    curve: Curve

    @cached_property
    def written(self) -> dict[str, Written]:
        return dict(iter_written(self.test))


def analyse(test: RawTest, settings: QcSettings) -> Analysis:
    lab, sheet = test.sample.lab, test.sedimentation
    finer: list[QcMethod] = [sheet.method] if sheet else []
    limits = settings.limits_for(lab, [*map(_method_of, test.stages), *finer])
    workings = Workings(limits)
    weighed = [weigh_stage(stage, n, workings) for n, stage in enumerate(test.stages, start=1)]
    specimen = specimen_of(sheet, workings) if sheet else None
    if sheet and specimen and weighed and sheet.method != "time_weight":
        _share_portion(weighed[-1], specimen, test, workings)
    stages: list[SievedStage] = []
    for masses in weighed:
        own = settings.limits_for(lab, [_method_of(masses.stage), *finer])
        stages.append(
            sieve_stage(
                masses,
                stages[-1] if stages else None,
                own.closure_limit_percent,
                workings,
                has_finer_part=bool(sheet) or masses is not weighed[-1],
            )
        )
    settled = settle(sheet, specimen, stages, workings) if sheet and specimen else None
    _check_plasticity_index(test.sample, workings)
    nodes = _join(test, stages, settled, workings)
    curve = Curve((node.size_mm, node.passing.value) for node in nodes if node.passing)
    envelopes = settings.envelopes_for(test.sample.project)
    return Analysis(test, limits, envelopes, workings, stages, settled, nodes, curve)


def _method_of(stage: Stage) -> QcMethod:
    if not any(sieve.retained or sieve.cumulative for sieve in stage.sieves):
        return "reported"
    return "washed_sieve" if is_washed(stage) else "dry_sieve"


def _share_portion(
    last: StageMasses, specimen: Specimen, test: RawTest, workings: Workings
) -> None:
    """The specimen is washed and sieved after its readings, so sheets give its mass once."""
    assert test.sedimentation
    sheet, dry = test.sedimentation, last.portion.dry
    caught = last.recovered or last.on_sieves
    has_own_mass = sheet.portion.dry or sheet.portion.moist or sheet.dried_with_dispersant
    if dry and not has_own_mass and 0.001 < dry.value <= _LARGEST_SPECIMEN_G:
        specimen.dry = dry.giving(dry.value)
        message = (
            f"The specimen's mass is not given: taken as the {dry.value:.6g} g of {last.name}."
        )
        workings.remark("assumed", message, dry.paths)
    elif specimen.dry and caught and not any(last.portion) and caught.value <= specimen.dry.value:
        last.portion = PortionMass(specimen.dry)
        message = f"No initial mass is given for {last.name}: taken as the specimen's."
        workings.remark("assumed", message, specimen.dry.paths)
    if specimen.dry and is_same_portion(last.portion.dry, specimen.dry.value):
        last.washed = True


def _check_plasticity_index(sample: Sample, workings: Workings) -> None:
    liquid = rounded(sample.liquid_limit, "sample.liquid_limit")
    plastic = rounded(sample.plastic_limit, "sample.plastic_limit")
    index = rounded(sample.plasticity_index, "sample.plasticity_index")
    if liquid and plastic and index and liquid.value > plastic.value:
        workings.checks.append(
            Check("working", "the plasticity index", "", liquid - plastic, index)
        )


def _join(
    test: RawTest, stages: list[SievedStage], settled: Settled | None, workings: Workings
) -> list[Node]:
    by_size: dict[float, Node] = {}
    split_mm = math.inf
    for stage in stages:
        for node in stage.masses.nodes:
            if stage.masses.on_sieves is None:
                node.method = _reported_method(test, node.size_mm)
            is_repeat = node.size_mm > split_mm or same_size(node.size_mm, split_mm)
            if is_repeat and node.recomputed and not (node.retained and node.retained.value):
                continue
            _keep(node, by_size, workings)
        split_mm = stage.masses.nodes[-1].size_mm
    for node in settled.nodes if settled else ():
        by_size.setdefault(node.size_mm, node)
    nodes = sorted(by_size.values(), key=lambda node: -node.size_mm)
    for node in nodes:
        if node.passing and not abs(node.passing.value) < 1e12:
            message = f"The readings give no usable percentage at {node.name}."
            workings.remark("impossible", message, node.passing.paths)
            node.passing, node.recomputed = None, False
    return nodes


def _keep(node: Node, by_size: dict[float, Node], workings: Workings) -> None:
    earlier = by_size.get(node.size_mm)
    if earlier and earlier.passing and not node.recomputed:
        gap = node.passing - earlier.passing if node.passing else None
        if gap and exceeds(abs(gap.value), max(gap.slack, workings.limits.percent_floor)):
            message = f"{node.name} is given twice, {abs(gap.value):.3g} points apart."
            workings.remark("ambiguous", message, gap.paths)
    else:
        by_size[node.size_mm] = node


def _reported_method(test: RawTest, size_mm: float) -> Method:
    words = test.reported_point_methods.get(size_mm) or test.reported_method or ""
    named = [method for method, pattern in _METHOD_WORDS.items() if pattern.search(words)]
    return named[0] if len(named) == 1 else "reported"
