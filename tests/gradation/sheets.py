"""Raw tests written the short way. A number given as text has the precision that it shows."""

from gradation.evaluate import evaluate
from schemas.place import Place
from schemas.qc_settings import QcSettings
from schemas.raw import Catch, Observation, Portion, RawTest, Sample, Sedimentation, Sieve, Stage
from schemas.readings import Reading, Weighing, Written

HERE = Place(row=0, column=0)


def reading(number, **more):
    if number is None or isinstance(number, Reading):
        return number
    step = 0.0
    if isinstance(number, str):
        step = 10.0 ** -len(number.partition(".")[2].rstrip("0"))
    return Reading(text=str(number), value=float(number), step=step, **{"place": HERE} | more)


def mass(grams):
    """Net grams, or (gross, tare), or (gross, tare, net)."""
    if grams is None:
        return None
    if isinstance(grams, tuple):
        return Weighing(**dict(zip(("gross", "tare", "net"), map(reading, grams), strict=False)))
    return Weighing(net=reading(grams))


def _filled(model, fields):
    """Plain numbers become the readings or weighings that the model's fields ask for."""
    for name, value in fields.items():
        kind = model.model_fields[name].annotation
        if kind == Reading | None:
            fields[name] = reading(value)
        elif kind == Weighing | None and not isinstance(value, Weighing):
            fields[name] = mass(value)
    return fields


def build(model, **fields):
    return model(**_filled(model, fields))


def _rows(columns):
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def stage(sizes, retained=None, *, dry=None, pan=None, pan_cumulative=None, **fields):
    if "passing" in fields:
        fields["reported_passing_percent"] = fields.pop("passing")
    columns = {name: fields.pop(name) for name in Sieve.model_fields if name in fields}
    columns |= {"size_mm": sizes} | ({"retained": retained} if retained else {})
    sieves = [
        build(Sieve, label=Written(text=f"{row['size_mm']:g}", place=HERE), **row)
        for row in _rows(columns)
    ]
    dishes = [] if pan is None else pan if isinstance(pan, list) else [pan]
    catches = [build(Catch, retained=dish) for dish in dishes]
    if pan_cumulative is not None:
        catches.append(build(Catch, cumulative=pan_cumulative))
    fields.setdefault("portion", build(Portion, dry=dry))
    return build(Stage, sieves=sieves, pan=catches, **fields)


def settling(method, columns, *, dry=None, **fields):
    fields.setdefault("portion", build(Portion, dry=dry))
    observations = [build(Observation, place=HERE, **row) for row in _rows(columns)]
    return build(Sedimentation, method=method, observations=observations, **fields)


def hydrometer(readings=(40, 30, 20), times=(2, 30, 1440), columns=None, **fields):
    """A sound 152H test: 50 g at Gs 2.65, so that percent finer is twice (reading - 5)."""
    sound = {
        "hydrometer": "152H",
        "dry": 50,
        "specific_gravity": 2.65,
        "temperature_c": 20,
        "composite_correction": 5,
    }
    columns = {"elapsed_min": times, "reading": readings} | (columns or {})
    return settling("hydrometer", columns, **sound | fields)


def raw(*parts, notes=(), **sample):
    return RawTest(
        key="1",
        place=HERE,
        sample=build(Sample, **sample),
        stages=[part for part in parts if isinstance(part, Stage)],
        sedimentation=next((part for part in parts if isinstance(part, Sedimentation)), None),
        notes=list(notes),
    )


def judge(*parts, **settings):
    test = parts[0] if parts and isinstance(parts[0], RawTest) else raw(*parts)
    return evaluate(test, QcSettings(**settings))


def passing(result):
    return [point.percent_passing for point in result.points]


def sizes(result):
    return [point.size_mm for point in result.points]


def rules(result):
    return {flag.rule for flag in result.flags}


def message(result, rule):
    return " ".join(flag.message for flag in result.flags if flag.rule == rule)
