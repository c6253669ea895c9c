"""Joining the parts of one specimen, wherever in the file they stand, into one test."""

from collections import defaultdict

from parsers.layout.facts import Fact, first_fact, profile_facts
from parsers.layout.parts import Part, caught_in
from parsers.layout.portions import Mass, portion_of
from parsers.layout.samples import build_sample, labelled_id
from parsers.layout.sedimentation import LARGEST_SPECIMEN_G, build_sedimentation, choose_specimen
from parsers.layout.sizes import FINEST_SIEVE_MM
from parsers.layout.splits import split_within
from parsers.layout.stages import build_stage, masses_around, merge_unsplit, scale_fractions
from parsers.layout.vocabulary import tokens
from schemas.profile import Profile
from schemas.raw import Note, Portion, RawTest

_SIZE_SLACK = 1.03


def join_parts(parts: list[Part]) -> list[list[Part]]:
    """Parts join under one id, or with no id of their own, when they complete each other."""
    specimens: list[list[Part]] = []
    by_id: dict[tuple[str, ...], list[list[Part]]] = defaultdict(list)
    homes: dict[int, list[Part]] = {}
    for part in parts:
        _drop_unused_sieves(part)
        key = _id_of(part)
        last = homes[id(part.follows)] if part.follows else specimens[-1] if specimens else []
        candidates = by_id[key][-8:][::-1] if key else []
        alone = not part.one_of_many and not any(each.one_of_many for each in last)
        if last and alone and not (key and any(map(_id_of, last))):
            candidates = (
                [*candidates, last] if not key or _on_one_grid(last[-1], part) else candidates
            )
        home = next((each for each in candidates if _completes(each, part)), None)
        if home is None:
            specimens.append(home := [])
        elif not key and part.place.sheet != home[-1].place.sheet:
            message = f"This table names no sample, and was joined to the one at {home[0].place}."
            part.notes.append(Note(kind="assumed", message=message, place=part.place))
        if key and not any(map(_id_of, home)):
            by_id[key].append(home)
        home.append(part)
        homes[id(part)] = home
    return specimens


def _drop_unused_sieves(part: Part) -> None:
    """A form prints its whole stack. Under a heavy pan, blank fine sieves were not used."""
    sieves = [row for row in part.rows if row.size_mm]
    pans = [row for row in part.rows if not row.size_mm]
    used = max((index + 1 for index, row in enumerate(sieves) if row.values), default=0)
    if used and len(sieves) - used >= 2 and caught_in(pans) > 0.05 * part.caught_g > 0:
        part.rows = sieves[:used] + pans


def _id_of(part: Part) -> tuple[str, ...]:
    named = labelled_id(part)
    return tokens(named[0]) or (named[0],) if named else ()


def _on_one_grid(a: Part, b: Part) -> bool:
    return (a.place.sheet, a.place.page) == (b.place.sheet, b.place.page)


def _completes(specimen: list[Part], part: Part) -> bool:
    for name in ("boring", "depth", "replicate"):
        facts = [first_fact(each.facts, name) for each in (*specimen, part)]
        if len({tokens(fact.text) for fact in facts if fact}) > 1:
            return False
    if part.specimen != specimen[0].specimen and part.specimen and specimen[0].specimen:
        return False
    if part.kind != "sieve":
        timed = [each for each in specimen if each.kind != "sieve"]
        return all(each.kind == part.kind and _is_more_of(each, part) for each in timed)
    sizes = [size for each in specimen for size in each.sizes_mm]
    if not part.sizes_mm or not sizes:
        return bool(sizes or part.has_masses or min(part.sizes_mm, default=0) >= FINEST_SIEVE_MM)
    finer = part.sizes_mm[0] <= min(sizes) * _SIZE_SLACK
    coarser = part.sizes_mm[-1] * _SIZE_SLACK >= max(sizes) and bool(_id_of(part))
    if finer and not part.has_masses and any(each.kind != "sieve" for each in specimen):
        # Below that, it only repeats the sedimentation's results.
        return part.sizes_mm[-1] >= FINEST_SIEVE_MM
    return finer or coarser


def _is_more_of(earlier: Part, part: Part) -> bool:
    """Later readings, or a short table of trials beside the main one."""
    before, after = (
        [row.elapsed_min.value for row in each.observations if row.elapsed_min]
        for each in (earlier, part)
    )
    if not before or not after or part.one_of_many:
        return False
    trials = _on_one_grid(earlier, part) and min(max(before), max(after)) <= 4 < max(
        *before, *after
    )
    return min(after) > max(before) or trials


def build_test(parts: list[Part], profile: Profile) -> RawTest | None:
    """None for a scrap of a table that joined nothing."""
    timed = [part for part in parts if part.kind != "sieve"]
    sieved = [part for part in parts if part.kind == "sieve"]
    sieved.sort(key=lambda part: -max(part.sizes_mm, default=0))
    rows = [row for part in sieved for row in part.rows]
    lone_figure = sum(bool(row.values) for row in rows) < 2 and not any(
        part.has_masses or any(note.kind == "missing" for note in part.notes) for part in sieved
    )
    if not any(row.size_mm for row in rows) or (not timed and (len(rows) < 3 or lone_figure)):
        if not timed:
            return None
        sieved = []
    parts[-1].facts = parts[-1].facts + _lacking(profile, parts)
    sieved = merge_unsplit(sieved)
    scale_fractions(sieved)
    sieved = split_within(sieved[0]) if len(sieved) == 1 else sieved
    around = {id(part): masses_around(part) for part in (*sieved, *timed)}
    moisture = next((each.moisture for each in around.values() if each.moisture), None)
    own = [mass for part in timed for mass in around[id(part)].candidates]
    named = [m for part in sieved for m in around[id(part)].candidates if m.for_sedimentation]
    if timed and sieved:
        _pass_on_masses(own, named, [around[id(part)].candidates for part in sieved])
    stages = [build_stage(part, around[id(part)], moisture, profile) for part in sieved]
    test = RawTest(key="", place=parts[0].place, stages=stages)
    if timed:
        facts = [fact for part in (*timed, *sieved) for fact in part.facts]
        masses = own + named if choose_specimen(own + named) else []
        test.sedimentation = build_sedimentation(timed, facts, masses, moisture, profile)
        specimen = choose_specimen(masses)
        bare = stages and stages[-1].portion == Portion() and not stages[-1].pan
        if bare and specimen and specimen.for_sedimentation and sieved[-1].has_masses:
            stages[-1].portion = portion_of(specimen, masses, moisture)
    notes = [note for part in (*sieved, *timed) for note in part.notes]
    test.sample = build_sample(parts, profile, notes)
    test.notes = list({(note.message, note.place): note for note in notes}.values())
    test.reported_method = "laser" if any(part.laser for part in parts) else None
    return test


def _lacking(profile: Profile, parts: list[Part]) -> list[Fact]:
    if not profile.facts:
        return []
    given = {fact.name for part in parts for fact in part.facts if fact.text}
    return [fact for fact in profile_facts(profile) if fact.name not in given]


def _pass_on_masses(own: list[Mass], named: list[Mass], by_stage: list[list[Mass]]) -> None:
    """A title block gives the whole sample's mass and the specimen's, whichever table is near."""
    if not by_stage[0]:
        by_stage[0] += [mass for mass in own if mass.grams > LARGEST_SPECIMEN_G]
    for masses in by_stage:
        others = [mass for mass in masses if not mass.for_sedimentation]
        if others and (masses is not by_stage[-1] or len(by_stage) == 1):
            masses[:] = others
    if len(by_stage) > 1 and not by_stage[-1]:
        by_stage[-1] += named
