"""Each ParticleSizeTest of a DIGGS 2.5, 2.6 or 3 file, with its sample."""

import csv
import re
from collections import defaultdict
from xml.etree.ElementTree import Element

from parsers.exchange.diggs_curves import add_curve
from parsers.exchange.diggs_tree import Tree, name_of, text_of
from parsers.exchange.fields import DEPTH_UNITS, Field
from parsers.layout.dates import read_dates
from parsers.media.document import Document
from schemas.deliverable import Understanding, Unread
from schemas.raw import RawTest, Sample

_LIMITS = ("liquid_limit", "plastic_limit", "plasticity_index")


def read_diggs(document: Document) -> Understanding:
    tree, found = Tree(document), Understanding()
    measurements = list(tree.root.iter("Test"))
    limits: dict[str | None, list[dict[str, Field]]] = defaultdict(list)
    for measurement in measurements:
        if results := _atterberg_limits(tree, measurement):
            limits[_sample_link(tree, measurement)].append(results)
    for measurement in measurements:
        for procedure in measurement.iterfind("procedure/ParticleSizeTest"):
            link = _sample_link(tree, measurement)
            key = measurement.get("id") or procedure.get("id") or link or "test"
            test = RawTest(key=key, place=tree.place(procedure))
            test.sample = _sample(tree, measurement, procedure, link)
            if link and len(limits[link]) == 1:
                _add_limits(test.sample, limits[link][0])
            add_curve(test, tree, procedure, document.profile)
            if test.stages or test.sedimentation:
                found.tests.append(test)
            else:
                reasons = [note.message.rstrip(".") for note in test.notes]
                reason = next(iter(reasons), f"{key} has no Grading or Sedimentation with a result")
                found.unread.append(Unread(place=test.place, reason=reason))
    return found


def _sample_link(tree: Tree, measurement: Element) -> str | None:
    """The id of the sample that a test names, itself or through a specimen."""
    for holder in (measurement, tree.follow(measurement, ".//specimenRef", ".//specimen")):
        link = holder.find(".//sampleRef") if holder is not None else None
        if link is not None and (name := link.get("href", "").rpartition("#")[2]):
            return name
    return None


def _sample(tree: Tree, measurement: Element, procedure: Element, link: str | None) -> Sample:
    taken = tree.target(link)
    activity = tree.follow(taken, "samplingActivityRef")
    features = (tree.follow(each, "samplingFeatureRef") for each in (activity, measurement))
    method = tree.follow(procedure, "testProcedureMethod")
    sample = Sample(
        sample_id=name_of(taken) or link or name_of(measurement),
        project=name_of(tree.follow(measurement, "projectRef")),
        boring=next(filter(None, map(name_of, features)), None),
        sample_type=text_of(taken, "sampleType"),
        description=text_of(taken, "description"),
        standard=text_of(method, "standardReferenceNumber") or text_of(method, "name"),
        dispersion_device=text_of(procedure, ".//dispersionDevice"),
        particle_hardness=text_of(procedure, ".//sandGravelConsistency"),
    )
    if taken is not None and (name := tree.field(taken, "name")).text:
        sample.sample_id_source = name.written
    for role in (*measurement.iterfind("role/Role"), *procedure.iterfind(".//Role")):
        if re.search(r"\blab(?:oratory)?$", text_of(role, "rolePerformed") or "", re.IGNORECASE):
            sample.lab = name_of(tree.follow(role, "businessAssociate"))
    if times := [t for each in measurement.iterfind("resultTime//*") if (t := text_of(each))]:
        sample.date_text = times[0]
        sample.tested_on = next(iter(read_dates(times[0][:10])), None)
    for location in (
        tree.follow(tree.follow(taken, "sampleProducedRef"), "location"),
        tree.follow(activity, "samplingLocation"),
        tree.follow(measurement, "outcome/*/location"),
    ):
        if location is not None and not sample.depth_top:
            _add_depth(sample, tree, location)
    return sample


def _add_depth(sample: Sample, tree: Tree, location: Element) -> None:
    """Only positions along a borehole are depths. Others are coordinates."""
    position = next((e for e in location.iter() if e.tag in ("pos", "posList")), None)
    if position is None:
        return
    system = tree.target(position.get("srsName") or location.get("srsName"))
    numbers = (text_of(position) or "").split()
    if system is None or (method := system.find("lrm")) is None or not 0 < len(numbers) < 3:
        return
    depths = [Field("depth", number, tree.place(position)).number() for number in numbers]
    sample.depth_top, sample.depth_base = (*depths, None)[:2]
    # The standard's own methods are linked by names such as `md_ft`.
    unit = text_of(tree.follow(system, "lrm"), "units") or method.get("href", "").rpartition("_")[2]
    sample.depth_unit = DEPTH_UNITS.get(unit.lower())


def _atterberg_limits(tree: Tree, measurement: Element) -> dict[str, Field]:
    values = measurement.find("outcome//dataValues")
    columns = {}
    for position, entry in enumerate(measurement.iterfind("outcome//Property"), start=1):
        kind = entry.find("propertyClass")
        words = "" if kind is None else f"{kind.get('codeSpace', '')} {kind.text}"
        words = words.lower().replace(" ", "_")
        if name := next((limit for limit in _LIMITS if limit in words), None):
            index = entry.get("index", "")[:6]
            columns[name] = int(index) if index.isdecimal() else position
    if values is None or not columns:
        return {}
    separator, mark = values.get("cs") or ",", "," if values.get("decimal") == "," else "."
    row = next(csv.reader([(text_of(values) or "")[:10_000]], delimiter=separator[0]), [])
    return {
        name: Field(name, row[index - 1].strip(), tree.place(values), decimal_mark=mark)
        for name, index in columns.items()
        if 0 < index <= len(row)
    }


def _add_limits(sample: Sample, limits: dict[str, Field]) -> None:
    for name, field in limits.items():
        setattr(sample, name, field.number())
        sample.non_plastic |= field.text.upper() == "NP"
