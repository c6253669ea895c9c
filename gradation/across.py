"""The same test delivered twice, and the same sample with different results."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable

from gradation.curve import Curve
from gradation.quantity import exceeds
from gradation.rules.across import conflicting_results, duplicate_test
from gradation.workings import Finding
from schemas.qc_settings import QcSettings
from schemas.raw import RawTest, Sample
from schemas.readings import Reading, iter_written
from schemas.results import Fingerprint, Flag, Result

# Ids that every job uses again: `1`, `A`, `S-2`, `Sample 3`, `Sheet1`.
_COUNTER = re.compile(
    r"([^\W\d]{0,2}|sample|specimen|test|sheet|soil|example|data|muestra|amostra|[eé]chantillon"
    r"|probe|monster|pr[oø]ve?|hoja|folha|planilha|feuil|tabelle|blad|ark)(no|nr)?( ?\d{1,2})?"
)
_METRES = {"m": 1.0, "cm": 0.01, "ft": 0.3048, "in": 0.0254, None: 1.0}
_FEWEST_TELLING_VALUES = 5  # fewer can be equal by chance


def fingerprint_of(test: RawTest, result: Result, test_id: str, file_name: str) -> Fingerprint:
    sample = test.sample
    identity = _identity(sample)
    values = sorted(
        f"{written.value:.9g}"
        for path, written in iter_written(test)
        if isinstance(written, Reading) and not path.startswith("sample.")
    )
    curve = [(p.size_mm, p.percent_passing) for p in result.points if p.percent_passing is not None]
    is_named = _names_one_sample(sample)
    can_recur = is_named or len(set(values) - {"0", "100"}) >= _FEWEST_TELLING_VALUES
    shape = [f"{size:.4g} {passing:.3f}" for size, passing in curve]
    return Fingerprint(
        test_id=test_id,
        file_name=file_name,
        lab=sample.lab,
        sample_key=_digest(identity) if is_named else None,
        content_key=_digest([*identity, *values, *shape] if can_recur else [test_id]),
        curve=curve,
    )


def flags_across(
    fingerprints: Iterable[Fingerprint], settings: QcSettings
) -> dict[str, list[Flag]]:
    """Flags by test id. Give the oldest first: the later of two equal tests is the duplicate."""
    flags: defaultdict[str, list[Flag]] = defaultdict(list)
    originals: dict[str, Fingerprint] = {}
    by_sample: defaultdict[str, list[Fingerprint]] = defaultdict(list)
    for each in fingerprints:
        original = originals.setdefault(each.content_key, each)
        if original is not each:
            finding = Finding(f"The same test was delivered in {original.file_name}.")
            limits = settings.limits_for(each.lab, ())
            flags[each.test_id].append(duplicate_test.flag(finding, None, limits))
        if each.sample_key:
            by_sample[each.sample_key].append(each)
    for group in by_sample.values():
        distinct = [each for each in group if originals[each.content_key] is each]
        for each in group:
            limits = settings.limits_for(each.lab, ())
            original = originals[each.content_key]
            if conflict := _conflict(original, distinct, limits.same_result_percent):
                flags[each.test_id].append(conflicting_results.flag(conflict, None, limits))
    return dict(flags)


def originals_of(fingerprints: Iterable[Fingerprint]) -> dict[str, str]:
    """For each duplicate's id, the id of its first delivery. Give the oldest first."""
    firsts: dict[str, str] = {}
    pairs = [(f.test_id, firsts.setdefault(f.content_key, f.test_id)) for f in fingerprints]
    return {test_id: first for test_id, first in pairs if test_id != first}


def _conflict(test: Fingerprint, others: list[Fingerprint], limit: float) -> Finding | None:
    for other in others:
        if other.file_name == test.file_name:
            continue  # replicates that a lab sends together
        curve = Curve(other.curve)
        shared = [
            (abs(ours - theirs), size, ours, theirs)
            for size, ours in test.curve
            if (theirs := curve.measured_at(size)) is not None
        ]
        if shared and exceeds(max(shared)[0], limit):
            _, size, ours, theirs = max(shared)
            return Finding(
                f"{ours:.1f} % passes {size:.4g} mm here, but {theirs:.1f} % for the same sample "
                f"in {other.file_name}."
            )
    return None


def _plain(text: str | None) -> str:
    """Without case or punctuation, but `1-12` stays apart from `11-2`."""
    return re.sub(
        r"(?<!\d) | (?!\d)", "", " ".join(re.findall(r"[^\W_]+", (text or "").casefold()))
    )


def _identity(sample: Sample) -> list[str]:
    names = (sample.lab, sample.project, sample.boring, sample.sample_id, sample.specimen)
    metres = _METRES[sample.depth_unit]
    depths = (sample.depth_top, sample.depth_base)
    return [
        *map(_plain, (*names, sample.sample_type)),
        *(f"{depth.value * metres:.2f}" if depth else "" for depth in depths),
    ]


def _names_one_sample(sample: Sample) -> bool:
    sample_id = _plain(sample.sample_id)
    if not sample_id:
        return False
    is_located = bool(sample.project and sample.boring)
    # A sheet's name is as often a heading, such as `Sieve analysis`, as an id.
    is_heading = sample.sample_id_source is None and not any(map(str.isdigit, sample_id))
    return is_located or not (is_heading or _COUNTER.fullmatch(sample_id))


def _digest(parts: list[str]) -> str:
    return hashlib.sha256("\x1f".join(parts).encode(errors="replace")).hexdigest()[:32]
