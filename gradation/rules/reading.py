"""Rules on how surely the sheet was read, and on what it leaves out."""

from collections.abc import Iterator

from gradation.analysis import Analysis
from gradation.rules.registry import rule
from gradation.workings import Finding, RemarkKind, mostly_agree
from schemas.raw import Note


def _is_settled(note: Note, analysis: Analysis) -> bool:
    if note.unless == "percent" and analysis.settled:
        return mostly_agree(analysis.settled.percent_checks)
    if note.unless == "diameter":
        return mostly_agree([c for c in analysis.workings.checks if c.kind == "diameter"])
    return False


def _remarks(analysis: Analysis, kind: RemarkKind) -> Iterator[Finding]:
    """The reader's notes of this kind, then the calculation's."""
    notes = (n for n in analysis.test.notes if n.kind == kind and not _is_settled(n, analysis))
    found = [Finding(note.message, (), note.place) for note in notes]
    found += [finding for each, finding in analysis.workings.remarks if each == kind]
    seen = set()
    for finding in found:
        if finding.message not in seen:
            seen.add(finding.message)
            yield finding


@rule("Compare it with the original, then confirm or correct it.")
def doubtful_reading(analysis: Analysis) -> Iterator[Finding]:
    """A cell could not be read surely, and the sheet's arithmetic does not settle it."""
    for path, written in analysis.written.items():
        if written.doubt is not None:
            yield Finding(f"“{written.text}” is in doubt: {written.doubt.rstrip('.')}.", [path])


@rule("Compare it with the original if the value matters.")
def reading_repaired(analysis: Analysis) -> Iterator[Finding]:
    """A misread cell was repaired."""
    for path, written in analysis.written.items():
        if repair := written.repair:
            reason = repair.reason.rstrip(".")
            yield Finding(
                f"“{repair.original}” was taken as “{repair.repaired}”: {reason}.", [path]
            )


@rule("If that is wrong, give the meaning in the lab's profile.")
def assumption_made(analysis: Analysis) -> Iterator[Finding]:
    """A unit or a meaning that the file does not give was assumed."""
    return _remarks(analysis, "assumed")


@rule("Give the meaning in the lab's profile, or ask the lab.")
def ambiguous_meaning(analysis: Analysis) -> Iterator[Finding]:
    """A column or a value can be meant in ways that give different curves."""
    return _remarks(analysis, "ambiguous")


@rule("Ask the lab for it, or give it under `facts` in the lab's profile.")
def missing_input(analysis: Analysis) -> Iterator[Finding]:
    """Something that the calculation needs is not given."""
    found = list(_remarks(analysis, "missing"))
    if not found and not analysis.curve.points and not any(_remarks(analysis, "impossible")):
        found.append(Finding("The test has no size with a percent passing."))
    return iter(found)


@rule("Compare it with the original; correct it, or ask the lab.")
def impossible_input(analysis: Analysis) -> Iterator[Finding]:
    """An input cannot be computed with, such as a mass of zero or a specific gravity of 1."""
    return _remarks(analysis, "impossible")


@rule("Ask the lab for its raw readings if the results must be verified.")
def reported_only(analysis: Analysis) -> Iterator[Finding]:
    """Percentages are the lab's own: the readings to recompute them are not all given."""
    yield from _remarks(analysis, "reported_only")
    alone = [s for s in analysis.stages if s.basis == "printed" and s.masses.on_sieves is None]
    if alone:
        message = "Only percentages were delivered, so they were not recomputed."
        yield Finding(message, place=alone[0].masses.nodes[0].place)


@rule("Nothing: the lab's figures follow from its readings.")
def other_convention(analysis: Analysis) -> Iterator[Finding]:
    """The lab works its results out in another accepted way, such as on the recovered mass."""
    return _remarks(analysis, "convention")


@rule("Nothing.")
def reader_remark(analysis: Analysis) -> Iterator[Finding]:
    """Something worth knowing about how the sheet was read."""
    return _remarks(analysis, "remark")
