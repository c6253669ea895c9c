"""One hydrometer test, written in ways that are easy to misread.

A 152H at 20 °C with Gs 2.65, 50 g and a correction of 5: percent finer is twice (reading - 5).
"""

from tests.methods.by_hand import by_152h

MINUTES = [0.5, 2, 15, 60, 240, 1440]
READINGS = [46, 41, 33, 27, 21, 15]
ROWS = [(minutes, 20, reading, -5) for minutes, reading in zip(MINUTES, READINGS, strict=True)]
CURVE = by_152h(ROWS, 2.65, 50)
PERCENTS = [82, 72, 56, 44, 32, 20]
SIEVING = (
    "Sample|H-7\nDry mass (g)|1000\nSieve|Mass retained (g)\n#4|100\n#10|300\n#40|20\n#200|40\n"
    "Pan|540\n\n"
)


def sheet(
    *,
    top="Sample|H-7",
    kind="Hydrometer|152H",
    gravity="Specific gravity|2.65",
    mass="Dry mass of specimen (g)|50",
    correction="Composite correction|5",
    time=("Elapsed time (min)", *MINUTES),
    temperature=("Temp (°C)", *[20] * 6),
    reading=("Hydrometer reading", *READINGS),
    more=(),
    foot="",
):
    rows = zip(time, temperature, reading, *more, strict=True)
    table = "\n".join("|".join(map(str, row)) for row in rows)
    return "\n".join(filter(None, (top, kind, gravity, mass, correction))) + f"\n\n{table}\n{foot}"


def column(heading, cells):
    return heading, *(cells.split() if isinstance(cells, str) else cells)


def same(heading, value):
    return heading, *[value] * 6


def shifted(heading, by):
    return heading, *(reading + by for reading in READINGS)


PRINTED = column("Percent finer", PERCENTS)

RIGHT = {
    "mm:ss": sheet(time=column("Time (mm:ss)", "0:30 2:00 15:00 60:00 240:00 1440:00")),
    "colons under minutes": sheet(
        time=column("Elapsed time (min)", "0:30 2:00 15:00 60:00 240:00 1440:00")
    ),
    "h:mm:ss": sheet(time=column("Elapsed", "0:00:30 0:02:00 0:15:00 1:00:00 4:00:00 24:00:00")),
    "the unit in the next cell": sheet(
        time=column("Elapsed time|Unit", "30|sec 2|min 15|min 1|hr 4|hr 24|hr")
    ),
    "rounded hours beside minutes": sheet(
        time=column("Time (h)|Time (min)", "0.01|0.5 0.03|2 0.25|15 1|60 4|240 24|1440")
    ),
    "seconds with no unit": sheet(time=column("Time", [60 * minutes for minutes in MINUTES])),
    "a twelve-hour clock": sheet(
        top="Sample|H-7\nStart time|9:30", time=column("Time", "9:30:30 9:32 9:45 10:30 1:30 9:30")
    ),
    "a start just before midnight": sheet(
        top="Sample|H-7\nStart time|23:59:30",
        time=column("Time", "0:00:00 0:01:30 0:14:30 0:59:30 3:59:30 23:59:30"),
    ),
    "an afternoon start, with dates": sheet(
        top="Sample|H-7\nStart time|2:00",
        time=(
            "Date|Time",
            *(f"2024-05-06|{clock}" for clock in ("2:00:30", "2:02", "2:15", "3:00", "6:00")),
            "2024-05-07|2:00",
        ),
    ),
    "the batch's date beside each reading's": sheet(
        top="Sample|H-7\nStart time|14:00",
        time=(
            "Date|Cylinder|Reading date|Time",
            *(
                f"2024-05-06|3|2024-05-06|{t}"
                for t in ("14:00:30", "14:02", "14:15", "15:00", "18:00")
            ),
            "2024-05-06|3|2024-05-07|14:00",
        ),
    ),
    "ditto marks": sheet(temperature=column("Temp (°C)", '20 " " " " "')),
    "no temperature at first": sheet(temperature=("Temp (°C)", "", 20, 20, 20, 20, 20)),
    "the room's temperature too": sheet(
        temperature=same("Room temp.", 25), more=[same("Suspension temp.", 20)]
    ),
    "both types in the label": sheet(kind="Hydrometer (151H / 152H)|152H"),
    "a serial number": sheet(kind="Hydrometer No.|151\nHydrometer type|152H"),
    "facts under the table": sheet(
        gravity="",
        correction="",
        time=("Date|Elapsed time (min)", *(f"|{minutes}" for minutes in MINUTES)),
        foot="\nSpecific gravity:|2.65\nComposite correction:|5",
    ),
    "standard look-up tables under it": sheet(
        correction="Zero correction|5",
        foot="\nTemp (°C)|Correction||Reading|L (cm)\n18|-0.5||1.000|16.3\n20|0||1.010|13.7\n"
        "25|1.3||1.020|11.0",
    ),
    "symbols": sheet(mass="Ws =|50", correction="Cz = 5"),
    "a reading in the dispersant": sheet(correction="", more=[same("Reading in dispersant", 5)]),
    "a temperature correction called a factor": sheet(
        correction="Zero correction|6", more=[same("Temp. correction factor", 1)]
    ),
    "numbered trials": sheet(reading=shifted("Reading 1", -0.5), more=[shifted("Reading 2", 0.5)]),
    "a negative zero correction, with results": sheet(
        correction="Zero correction|-5", more=[PRINTED]
    ),
    "a negative correction, with corrected readings": sheet(
        correction="Composite correction|-5", more=[shifted("Corrected reading", -5)]
    ),
    "a mass under another name, with results": sheet(mass="Charge (g)|50", more=[PRINTED]),
    "dried afterwards": sheet(mass="Dry mass after test (g)|55\nMass of dispersant (g)|5"),
    "weighed before and after": sheet(
        mass="Dry mass after test (g)|54.9\nMass of dispersant (g)|5\nInitial dry mass (g)|50"
    ),
    "both water contents": sheet(
        mass="Natural water content (%)|24\nAir-dry mass (g)|51\nHygroscopic moisture (%)|2"
    ),
    "a moisture tin before the specimen": sheet(
        mass="Tin (g)|20\nTin + air-dry soil (g)|30.2\nTin + oven-dry soil (g)|30\n"
        "Air-dry mass of specimen (g)|51"
    ),
    "a tin, and the dry mass worked out": sheet(
        mass="Air-dry mass of soil (g)|10.2\nOven-dry mass of soil (g)|10\n"
        "Air-dry mass of specimen (g)|51\nOven-dry mass of specimen (g)|50"
    ),
    "a long table": sheet(
        **dict.fromkeys(("top", "kind", "gravity", "mass"), ""),
        time=(
            "Sample|Depth (m)|Hydrometer|Gs|Air-dry mass (g)|Moisture (%)|Time (min)",
            *(f"H-7|0.15|152H|2.65|51|2|{minutes}" for minutes in MINUTES),
        ),
    ),
}

# By the fault, and what the flag must say.
HELD = {
    ("times that change their unit", "go back"): sheet(time=column("Time", "30 2 15 1 4 24")),
    ("seconds or minutes", "no unit"): sheet(time=column("Time", "15 30 60 120 240 480")),
    ("a mistyped clock time", "'14:25'"): sheet(
        top="Sample|H-7\nStart time|14:30",
        time=column("Time", "14:30:30 14:32 14:25 15:30 18:30 14:30"),
    ),
    ("night or morning", "'10:15'"): sheet(
        top="Sample|H-7\nStart time|3:00", time=column("Time", "3:00:30 3:02 3:15 4:00 5:00 10:15")
    ),
    ("temperatures left out", "the temperature"): sheet(
        temperature=("Temp (°C)", 20, 20, 20, "", "", "")
    ),
    ("a negative zero correction", "to be added"): sheet(correction="Zero correction|-5"),
    ("a negative blank", "to be added"): sheet(correction="", more=[same("Blank correction", -5)]),
    ("a correction added", "ASTM subtracts"): sheet(more=[shifted("Corrected reading", 5)]),
    ("an unnamed correction", "several corrections"): sheet(
        correction="Zero correction|6", more=[same("Correction", 1)]
    ),
    ("zero and dispersant", "Both a zero"): sheet(
        correction="Zero correction|1\nDispersant correction|4"
    ),
    ("corrected for the meniscus alone", "dispersant correction"): sheet(
        correction="", more=[shifted("Corrected reading", 1)]
    ),
    ("samples side by side", "'Reading B-2'"): sheet(
        reading=shifted("Reading B-1", 0), more=[shifted("Reading B-2", 1)]
    ),
    ("numbered columns far apart", "'Reading 2'"): sheet(
        reading=shifted("Reading 1", 0), more=[shifted("Reading 2", -8)]
    ),
    ("one heading over two samples", "'South'"): sheet(
        time=("Time (min)|Temp|Hydrometer reading\n", *MINUTES),
        temperature=same("", 20),
        reading=shifted("North", 0),
        more=[shifted("South", -3)],
    ),
    ("a mass scaled up to the whole sample", "whole sample"): sheet(
        mass="Equivalent dry mass of sample (g)|62.5"
    ),
    ("a mass over each column", "several values"): sheet(
        mass="Dry mass (g)||50|45", reading=shifted("Reading 1", 0), more=[shifted("Reading 2", 1)]
    ),
    ("dried afterwards, with no dispersant", "mass of dispersant"): sheet(
        mass="Oven-dry mass after test (g)|55"
    ),
    ("dried in a dish, before or after", "after the test"): sheet(
        mass="Dish (g)|300\nDish + dry soil (g)|355\nMass of dispersant (g)|5"
    ),
    ("two dry masses", "could be the specimen"): sheet(
        mass="Dry mass (g)|120\nDry mass of soil (g)|50"
    ),
    ("a mass under another name", "'Charge (g)'"): sheet(mass="Charge (g)|50"),
    ("two hydrometers' calibrations", "several calibrations"): sheet(
        foot="\nR|L (cm)||R|L (cm)\n0|18||0|17\n50|10||50|9"
    ),
    ("a field water content", "24 %"): sheet(mass="Water content (%)|24\nAir-dry mass (g)|51"),
    ("a unit weight for Gs", "26.5"): sheet(gravity="Specific gravity|26.5"),
    ("depths of something else", "printed depths"): sheet(more=[same("Depth (cm)", 12)]),
    ("no word of the split", "split_size_mm"): SIEVING
    + sheet(top="", reading=shifted("Reading", -2)),
}
