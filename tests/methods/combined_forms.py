"""Sieving and sedimentation of one specimen, which must make one curve."""

from tests.methods.by_hand import by_151h, by_152h, sieved
from tests.methods.files import Delivery, as_csv, as_workbook

# The two data sheets of a mine laboratory's procedure (SOP 33), with the misprints of their inches.
SOP_33_COARSE = """
Sieve Analysis Data Sheet
Sieving performed by (initials):|LG|Date:|2005-06-21
Project:|Rock pile study|Sample ID:|SSW-HRS-0001-03
Note: Dry sieve following ASTM-Separation made on No. 10 sieve.
Mass of total air-dried sample (g):|6120

Portion coarser than No. 10 (retained on No. 10).
Sieve Opening||U.S. Standard Sieve No.|Bag Label|Weight Retained
Inches|Millimeters
3.00|75|3 in.|SSW-HRS-0001-53|0
2.00|50|2 in.|SSW-HRS-0001-54|310
1.50|37.5|1 1/2 in.|SSW-HRS-0001-55|285
1.00|25|1 in.|SSW-HRS-0001-56|440
.75|19|3/4 in.|SSW-HRS-0001-57|362
.375|9.5|3/8 in.|SSW-HRS-0001-58|805
.187|4.75|4|SSW-HRS-0001-61|716
.132|2|10|SSW-HRS-0001-82|754
Pan|||Passing No. 10|2436
"""
SOP_33_FINE = """
Calculation for the portion finer than a No. 10 sieve, after hydrometer test.
Hydrometer performed by (initials):|LG|Date:|2005-06-23
Amount and type of dispersing agent used: 125ml of sodium hexametaphosphate solution (160g/l).

Calculation for the Hygroscopic Moisture Correction Factor
Mass of container + air-dried soil (g):|35.00
Mass of container + oven-dried soil (g):|34.70
Mass of container:|20.00
Mass of air-dried soil sample for hydrometer analysis (g):|100.00

Sieve Opening||U.S. Standard Sieve No.|Weight Retained
Inches|Millimeters
.047|1.18|16|12.4
.023|.6|30|14.1
.0165|.425|40|6.3
.0177|.3|50|5.8
.0083|.212|70|5.0
.0059|.15|100|4.6
.0029|.075|200|7.7

|Time|Hydrometer Reading
Trial #1|1 minute|43
|2 minutes|39
Trial #2|1 minute|43
|2 minutes|39

Hydrometer Type: 152H|Hydrometer Number: C
{additions}

Date|Time|Elapsed Time (hour)|Elapsed Time, T (minutes)|Temperature (°C)|Actual Hydrometer Reading
2005-06-23|9:01||1||43
|9:02||2|22|39
|9:04||4|22|36
|9:08||8|22|33
|9:15||15|22|30
|9:30||30|22|27
|10:00|1|60|23|24
|11:00|2|120|23|21
|13:00|4|240|24|18
2005-06-24|1:00|16|960|21|15
|9:00|24|1440|21|14
"""
_SOP_33_ADDITIONS = "Specific gravity:|2.75\nZero correction:|6"
_SOP_33_SPLIT = 100 * (1 - 3672 / 6120)

_USACE_SIEVE = """
SIEVE ANALYSIS
Project|Levee reach 4
Boring No.|12|Sample No.|5A
Total dry weight of sample, Ws (g)|800.0
Dry weight retained on No. 200 after washing, W1 (g)|480.0
Weight of washed portion used for sieving (g)|240.0

U.S. standard sieve|Weight retained (g)|Partial percent retained|Total percent finer
No. 4|0|0|100
No. 10|12.0|5.0|97.0
No. 20|36.0|15.0|88.0
No. 40|60.0|25.0|73.0
No. 70|72.0|30.0|55.0
No. 100|36.0|15.0|46.0
No. 200|24.0|10.0|40.0
Pan|0
"""
_USACE_HYDROMETER = """
HYDROMETER ANALYSIS
Boring No.|12|Sample No.|5A
Hydrometer|151H|Specific gravity of solids|2.70
Dispersing agent correction, Cd|1.0|Meniscus correction, Cm|0.5
Dry weight of soil used, Wo (g)|45.0

Time|Elapsed time, min|Temp, °C|Hydro. reading, R'|Corrected reading, R|Temp correction, m|R-Cd+m
8:30|0
8:31|1|24|25.0|25.5|+0.8|25.3
8:34|4|24|21.0|21.5|+0.8|21.3
9:00|30|25|14.5|15.0|+1.0|15.0
10:30|120|25|10.0|10.5|+1.0|10.5
8:30|1440|22|6.0|6.5|+0.4|5.9
"""

_FIELD_MOIST = """
Sample ID|B7-S2
Moist mass of sample (g)|1120
Moisture content (%)|12.0

Sieve|Mass retained (g)
3/8 in.|0
No. 4|60
No. 10|140
Pan|798
"""
_AIR_DRY_SPECIMEN = """
Sample ID|B7-S2
Hydrometer|152H
Specific gravity|2.65
Air-dried mass of specimen (g)|50.50
Hygroscopic moisture (%)|1.0

Time (min)|Temp (°C)|Reading|Composite correction
2|20|35|5
30|20|25|5
250|20|17|5
1440|20|12|5
"""

_OF_THE_FINES = """
Sample|P-31
Initial dry mass (g)|500

Sieve No.|Mass retained (g)
4|0
10|25
40|75
100|60
200|40
Pan|299

Hydrometer test on soil passing the No. 200 sieve
Hydrometer|152H
Gs|2.65
Dry mass of soil in suspension (g)|50

Time (min)|Temp (°C)|Reading|Blank
2|20|35|5
30|20|25|5
250|20|17|5
1440|20|12|5
"""
_FOUR_READINGS = [(2, 20, 35, -5), (30, 20, 25, -5), (250, 20, 17, -5), (1440, 20, 12, -5)]

# A textbook's worked example of ASTM D422, with its published answers.
_PUBLISHED = """
Sample no.|2
Specific gravity of soil|2.70
Hydrometer type|151H
Mass of total air-dried sample (g)|540.94

Sieve|Mass retained (g)
3/8 in.|0
No. 4|0.97
No. 10|1.23

Hygroscopic moisture correction factor|0.9856
Mass of air-dried soil for hydrometer test (g)|60.28

Sieve|Mass retained (g)
No. 40|5.13
No. 100|5.31
No. 200|5.19

Elapsed time (min)|Actual hydrometer reading|Composite correction|Temperature (°C)
2|1.026|0.002|20
5|1.024|0.002|20
15|1.022|0.002|20
30|1.020|0.002|20
60|1.017|0.002|20
250|1.013|0.002|20
1440|1.009|0.002|20
"""
_PUBLISHED_SIZES = [9.5, 4.75, 2, 0.425, 0.15, 0.075] + [
    size
    for size, _ in by_151h(
        [
            (minutes, 20, reading, 0)
            for minutes, reading in zip(
                [2, 5, 15, 30, 60, 250, 1440], [26, 24, 22, 20, 17, 13, 9], strict=True
            )
        ],
        2.7,
        1,
    )
]
_PUBLISHED_PASSING = [100, 99.8, 99.6, 91.0, 82.1, 73.4, 63.9, 58.6, 53.3, 47.9, 39.9, 29.3, 18.6]

COMBINED_FORMS = {
    "the two forms of SOP 33": Delivery(
        as_workbook(
            Sieve=SOP_33_COARSE, Hydrometer=SOP_33_FINE.format(additions=_SOP_33_ADDITIONS)
        ),
        "SSW-HRS-0001-03",
        sieved([75, 50, 37.5, 25, 19, 9.5, 4.75, 2], [0, 310, 285, 440, 362, 805, 716, 754], 6120)
        + sieved(
            [1.18, 0.6, 0.425, 0.3, 0.212, 0.15, 0.075],
            [12.4, 14.1, 6.3, 5.8, 5, 4.6, 7.7],
            98,
            _SOP_33_SPLIT,
        )
        + by_152h(
            [
                (minutes, celsius, reading, {21: 0.2, 22: 0.4, 23: 0.7, 24: 1}[celsius] - 6)
                for minutes, celsius, reading in zip(
                    [1, 2, 4, 8, 15, 30, 60, 120, 240, 960, 1440],
                    [22, 22, 22, 22, 22, 22, 23, 23, 24, 21, 21],
                    [43, 39, 36, 33, 30, 27, 24, 21, 18, 15, 14],
                    strict=True,
                )
            ],
            2.75,
            98,
            _SOP_33_SPLIT,
        ),
        losses=(1200 / 6120,),
        warnings=("assumption_made",),  # the second form has no place for a sample's id
    ),
    "USACE, with a part of the plus-No. 200 material": Delivery(
        as_workbook(Sieve=_USACE_SIEVE, Hydrometer=_USACE_HYDROMETER),
        "5A",
        sieved([4.75, 2, 0.85, 0.425, 0.212, 0.15, 0.075], [0, 12, 36, 60, 72, 36, 24], 400)
        + by_151h(
            [
                *[(1, 24, 25, 0.3), (4, 24, 21, 0.3), (30, 25, 14.5, 0.5)],
                *[(120, 25, 10, 0.5), (1440, 22, 6, -0.1)],
            ],
            2.7,
            45,
            split=40,
            meniscus=0.5,
        ),
        losses=(0,),
    ),
    "each part with its own water content": Delivery(
        as_workbook(Hydrometer=_AIR_DRY_SPECIMEN, Sieve=_FIELD_MOIST),
        "B7-S2",
        [(9.5, 100), (4.75, 94), (2, 80), *by_152h(_FOUR_READINGS, 2.65, 50, split=80)],
        losses=(0.2,),
    ),
    "a specimen of what passed No. 200": Delivery(
        as_csv(_OF_THE_FINES),
        "P-31",
        sieved([4.75, 2, 0.425, 0.15, 0.075], [0, 25, 75, 60, 40], 500)
        + by_152h(_FOUR_READINGS, 2.65, 50, split=60),
        losses=(0.2,),
    ),
    "a published example": Delivery(
        as_csv(_PUBLISHED),
        "2",
        list(zip(_PUBLISHED_SIZES, _PUBLISHED_PASSING, strict=True)),
        points=0.06,
    ),
}
