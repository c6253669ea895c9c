"""Rules on the shape of the curve."""

import math
from collections.abc import Iterator
from itertools import pairwise

from gradation.analysis import Analysis
from gradation.curve import Curve
from gradation.quantity import Quantity, exceeds
from gradation.rules.registry import rule
from gradation.workings import Finding, Node

_FINEST_SIEVE_MM = 0.06  # a size of unstated method below this came from sedimentation
_WIDEST_STEP_OCTAVES = 0.6  # between sieves further apart, a uniform sand makes such a step
_JOIN_OCTAVES = 2.0


def is_sieved(node: Node) -> bool:
    return node.method == "sieve" or (node.method == "reported" and node.size_mm > _FINEST_SIEVE_MM)


def rises(nodes: list[Node], floor: float) -> Iterator[Finding]:
    """Where more passes a finer size than the coarser one before it, beyond rounding."""
    for (coarser, above), (finer, below) in pairwise(known(nodes)):
        if coarser.recomputed and finer.recomputed:
            continue  # the rules on masses and readings name the cause
        rise = below - above
        if exceeds(rise.value, max(rise.slack, floor)):
            yield Finding(
                f"{below.value:.4g} % passes {finer.name}, but only {above.value:.4g} % "
                f"passes the coarser {coarser.name}.",
                below.paths[:1] + above.paths[:1],
            )


def known(nodes: list[Node]) -> list[tuple[Node, Quantity]]:
    return [(node, node.passing) for node in nodes if node.passing]


def _octaves(coarser: Node, finer: Node) -> float:
    return max(math.log2(coarser.size_mm) - math.log2(finer.size_mm), 1e-6)


@rule("Ask the lab to check the sizes and percentages.", "percent_floor")
def curve_rises(analysis: Analysis) -> Iterator[Finding]:
    """More passes a sieve than passed a coarser one, beyond rounding."""
    nodes = [node for node in analysis.nodes if is_sieved(node) or node.method == "laser"]
    return rises(nodes, analysis.limits.percent_floor)


@rule("Ask the lab to check the masses and corrections.", "percent_floor", "balance_error_g")
def passing_out_of_range(analysis: Analysis) -> Iterator[Finding]:
    """Percent passing is below 0 or above 100 by more than rounding, balance error or an allowed
    gain explains."""
    limits, outside = analysis.limits, []
    for node, passing in known(analysis.nodes):
        over = under = max(passing.slack, limits.percent_floor)
        stage = analysis.stages[node.stage - 1] if node.stage else None
        if node.recomputed and stage and stage.whole and stage.closure:
            over = max(over, 100 * limits.balance_error_g / stage.whole.value)
            under = max(over, stage.closure.limit_percent)
        if exceeds(passing.value - 100, over) or exceeds(-passing.value, under):
            outside.append((node, passing))
    if outside:
        listed = ", ".join(f"{p.value:.2f} % at {node.name}" for node, p in outside[:5])
        yield Finding(f"Percent passing is {listed}.", outside[0][1].paths)


@rule("Ask the lab whether a mass was mistyped or a sieve was torn.", "step_percent", "step_ratio")
def implausible_step(analysis: Analysis) -> Iterator[Finding]:
    """A large share of a stage lies between two close sieves, and little on either side."""
    points = known([node for node in analysis.nodes if is_sieved(node)])
    spans = [(a, b, (pa.value - pb.value), _octaves(a, b)) for (a, pa), (b, pb) in pairwise(points)]
    for before, (coarser, finer, drop, octaves), after in zip(
        spans, spans[1:], spans[2:], strict=False
    ):
        start = analysis.stages[finer.stage - 1].start if finer.stage else None
        if octaves > _WIDEST_STEP_OCTAVES or start is None or start.value <= 0:
            continue
        share = 100 * drop / start.value
        beside = max(before[2] / before[3], after[2] / after[3])
        if exceeds(share, analysis.limits.step_percent) and exceeds(
            drop / octaves, analysis.limits.step_ratio * beside
        ):
            if coarser.retained and finer.retained:
                amounts = f"{coarser.retained.value:.6g} g on {coarser.name}, then "
                amounts += f"{finer.retained.value:.6g} g on {finer.name}"
                paths = coarser.retained.paths[:1] + finer.retained.paths
            else:
                amounts = f"A fall of {drop:.3g} points from {coarser.name} to {finer.name}"
                paths = [p for n in (coarser, finer) if n.passing for p in n.passing.paths[:1]]
            yield Finding(
                f"{amounts} looks like a slip: {share:.0f} % of the stage in one step.", paths
            )


@rule("Check the specimen's mass, its corrections and the split sieve.", "jump_percent")
def curve_jump(analysis: Analysis) -> Iterator[Finding]:
    """Where the two methods meet, sedimentation is above the sieve curve, or falls from it far
    more steeply than either part runs."""
    sieved = known([node for node in analysis.nodes if is_sieved(node)])
    settled = known([n for n in analysis.nodes if not is_sieved(n) and n.method != "laser"])
    if not sieved or not settled:
        return
    last, at_last = sieved[-1]
    below = [point for point in settled if point[0].size_mm < last.size_mm]
    for node, passing in settled[: len(settled) - len(below) + 1]:
        on_curve = at_last.value
        if node.size_mm > last.size_mm:
            on_curve = _on_sieve_curve(sieved, node.size_mm)
        gap = passing.value - on_curve
        allowed = analysis.limits.jump_percent
        if gap < 0 and node.size_mm < last.size_mm:
            if _octaves(last, node) > _JOIN_OCTAVES:
                return
            allowed += 3 * max(_slope(sieved[-2:]), _slope(below[:2]), 5) * _octaves(last, node)
        if exceeds(abs(gap), allowed):
            yield Finding(
                f"Sedimentation gives {passing.value:.1f} % at {node.name}, against "
                f"{on_curve:.1f} % by sieving at {max(node.size_mm, last.size_mm):.4g} mm.",
                passing.paths,
            )
            return


def _on_sieve_curve(sieved: list[tuple[Node, Quantity]], size_mm: float) -> float:
    value = Curve((node.size_mm, passing.value) for node, passing in sieved).passing_at(size_mm)
    return sieved[0][1].value if value is None else value


def _slope(points: list[tuple[Node, Quantity]]) -> float:
    """Points an octave."""
    if len(points) < 2:
        return 0.0
    (coarser, above), (finer, below) = points
    return (above.value - below.value) / _octaves(coarser, finer)


@rule("Order a hydrometer or pipette test if silt and clay matter.", "fines_limit_percent")
def fines_not_analysed(analysis: Analysis) -> Iterator[Finding]:
    """The soil has more fines than the limit, and no sedimentation test."""
    points = analysis.curve.points
    if analysis.test.sedimentation or not points or points[0][0] < 0.03:
        return
    fines = analysis.curve.passing_at(0.075)
    if fines is not None and exceeds(fines, analysis.limits.fines_limit_percent):
        yield Finding(
            f"{fines:.1f} % is finer than 0.075 mm, and there is no sedimentation test.",
            place=analysis.nodes[-1].place,
        )


@rule("Reject the material, or accept the test with a reason.")
def outside_specification(analysis: Analysis) -> Iterator[Finding]:
    """The curve leaves an envelope that the settings give for the test's project."""
    for envelope in analysis.envelopes:
        for band in envelope.bands:
            passing = analysis.curve.passing_at(band.size_mm)
            if passing is None:
                continue
            if exceeds(passing, band.max_percent) or exceeds(band.min_percent, passing):
                node, nearest = min(
                    known(analysis.nodes), key=lambda point: abs(point[0].size_mm - band.size_mm)
                )
                yield Finding(
                    f"{passing:.2f} % passes {band.size_mm:g} mm; {envelope.name} allows "
                    f"{band.min_percent:g} to {band.max_percent:g} %.",
                    nearest.paths[:1],
                    node.place,
                )


@rule("Ask the lab to test the sizes that the specification names.")
def specification_not_checked(analysis: Analysis) -> Iterator[Finding]:
    """The project's envelope has a size that the curve does not reach."""
    for envelope in analysis.envelopes:
        sizes = [b.size_mm for b in envelope.bands if analysis.curve.passing_at(b.size_mm) is None]
        if sizes:
            listed = ", ".join(f"{size:g}" for size in sizes)
            yield Finding(f"The curve does not reach {listed} mm, which {envelope.name} limits.")
