"""Hydrometer, pipette and time-weight tests, each laid out as another lab would."""

from tests.methods.by_hand import by_151h, by_152h, stokes_mm
from tests.methods.files import Delivery, as_csv, as_workbook

_COMPOSITE = """
HYDROMETER ANALYSIS (ASTM D422)
Sample no.|U-12||Hydrometer type (151H or 152H)|152H
Specific gravity|2.72||Hydrometer no.|88151
Air-dry mass of specimen (g)|51.00||Hygroscopic moisture (%)|2.0

Composite correction
Temperature (°C)|Correction
18|6.5
28|3.5

Elapsed time|Temp.|Actual
(min)|(°C)|reading
2|22|44
5|22|40.5
15|22|35
30|23|31
60|23|27.5
250|24|21
1440|21|16
"""

_BY_SYMBOLS = """
Soil mechanics laboratory: hydrometer 152H
Sample|Group 4
Gs =|2.70|Ws (g) =|50
Zero correction =|+6|Meniscus correction =|1

t (min)|T (°C)|Ra|CT|Rc|L (cm)|K|D (mm)|% finer
1|25|47|1.3|42.3|8.4|0.01267|0.0367|83.8
2|25|42|1.3|37.3|9.2|0.01267|0.0272|73.9
8|25|37|1.3|32.3|10.1|0.01267|0.0142|64.0
30|24|28|1.0|23.0|11.5|0.01282|0.0079|45.5
120|23|22|0.7|16.7|12.5|0.01297|0.0042|33.1
1440|22|15|0.4|9.4|13.7|0.01312|0.0013|18.6
"""

_ZERO_IN_FAHRENHEIT = """
Lab No.|24-0881
Hydrometer|152-H
Sp. Gr.|2.65
Oven dry wt. of soil, g|50.0
Zero correction|4.0

Time|Hyd. reading|Temp, °F
30 sec|46|68
2 min|41|68
15 min|33|71.6
1 hr|26|77
4 hr 10 min|20|77
24 hr|14|68
"""

_D7928 = """
Particle-size distribution by sedimentation, ASTM D7928
Specimen ID|ST-3B
Hydrometer type|151H
Specific gravity, Gs|2.75
Meniscus correction, Cm|0.0005
Hr1 (cm)|18.4
Hr2 (cm)|7.0
Volume of hydrometer bulb (cm3)|60
Area of cylinder (cm2)|28.3
Mass of dispersant (g)|5.02
Mass of dry soil + dispersant + container (g)|461.37
Mass of container (g)|410.15

Elapsed time (h:mm:ss)|Hydrometer reading, rm|Temperature (°C)|Control cylinder reading, rd
0:01:00|1.02975|21|1.00375
0:04:00|1.026|21|1.00375
0:30:00|1.0205|22|1.0035
4:00:00|1.015|22|1.0035
24:00:00|1.011|20|1.004
"""

_OWN_CALIBRATION = """
Sedimentation by hydrometer, BS 1377-2
Sample ref|WS5 D3
Particle density (Mg/m3)|2.68
Initial dry mass (g)|40.00
Meniscus correction Cm|0.5
Reading in dispersant Ro'|0.8

Elapsed time t (min)|Temp. (°C)|Reading Rh'|True reading Rh||Reading|Effective depth (mm)
0.5|25|23.5|24.0||30|80
2|25|21.0|21.5||20|120
8|25|17.5|18.0||10|160
30|25|14.0|14.5||0|200
120|25|10.5|11.0
1440|25|6.0|6.5
"""

_NIGHT_SHIFT = """
Sample:|TSF-19|Hydrometer:|152H
Gs:|2.90|Dry mass of soil (g):|50
Start time:|22:45

Clock time|Reading|Blank|Temp (C)
22:45|||
22:47|48|5|20
23:00|39|5|20
23:45|30|5|20
2:55|22|5.5|19
22:45|14|5|20
"""

_DRIED_AFTERWARDS = """
Sample|CL-88
Hydrometer|152H
Specific gravity|2.70
Dispersing agent|125 mL sodium hexametaphosphate, 40 g/L
Composite correction|5

Elapsed time (mm:ss)|Temperature (°C)|Reading, trial 1|Reading, trial 2
0:30|20|46|47
1:00|20|44|44
2:00|20|41|40
15:00|20|33|
120:00|20|24|
1440:00|20|16|

Mass of dish (g)|388.20
Mass of dish + oven-dry soil after test (g)|441.70
"""

_PIPETTE = """
PIPETTE ANALYSIS
Sample|Core 9, 40 cm
Oven-dry mass of sample (g)|20.00
Particle density|2.65
Volume of suspension (mL)|1000
Pipette volume (mL)|25
Dispersant blank (g)|0.0250

Withdrawal time|Depth (cm)|Temp (°C)|Beaker no.|Beaker (g)|Beaker + dry residue (g)
0:01:56|10|20|11|31.2044|31.6419
0:07:44|10|20|12|30.8810|31.2035
0:31:00|10|20|13|29.9472|30.1872
2:03:00|10|21|14|31.5003|31.6753
4:05:00|5|21|15|30.1168|30.2418
"""

_PIPETTE_FOR_SET_SIZES = """
Probe|Ap 0-30
Einwaage (g)|10,00
Pipette Volumen (ml)|20
Zylinder Volumen (ml)|1000
Blindwert Masse (g)|0,0134

Korngröße (µm)|Tara (g)|Brutto (g)
63|21,4410|21,6144
20|22,0172|22,1406
6,3|20,9981|21,0815
2|21,7345|21,7939
"""

_PIPETTE_IN_MILLIGRAMS = """
Sample|K2
Dry mass (g)|20
Pipette volume (mL)|25
Cylinder volume (L)|1
Blank mass (mg)|25
Size (µm)|Pipette residue (mg)
20|325
6|225
2|125
"""

_TIME_WEIGHT = """
Settling tube with balance pan
Sample|Loess 2|Specific gravity|2.66
Fall distance (mm)|400|Water temperature (°F)|77
Final settled weight (g)|12.50

Time (s)|Accumulated weight (g)
60|1.25
180|4.50
600|8.00
1800|10.25
7200|11.75
"""

SETTLING_FORMS = {
    "composite correction between two temperatures": Delivery(
        as_workbook(Hydrometer=_COMPOSITE),
        "U-12",
        by_152h(
            [
                (minutes, celsius, reading, -6.5 + 0.3 * (celsius - 18))
                for minutes, celsius, reading in zip(
                    [2, 5, 15, 30, 60, 250, 1440],
                    [22, 22, 22, 23, 23, 24, 21],
                    [44, 40.5, 35, 31, 27.5, 21, 16],
                    strict=True,
                )
            ],
            2.72,
            50,
        ),
    ),
    "zero correction, columns headed by symbols": Delivery(
        as_workbook(Sheet1=_BY_SYMBOLS),
        "Group 4",
        by_152h(
            [
                *[(1, 25, 47, -4.7), (2, 25, 42, -4.7), (8, 25, 37, -4.7)],
                *[(30, 24, 28, -5), (120, 23, 22, -5.3), (1440, 22, 15, -5.6)],
            ],
            2.7,
            50,
            meniscus=1,
        ),
    ),
    "zero correction, in Fahrenheit": Delivery(
        as_csv(_ZERO_IN_FAHRENHEIT, encoding="cp1252"),
        "24-0881",
        by_152h(
            [
                *[(0.5, 20, 46, -4), (2, 20, 41, -4), (15, 22, 33, -3.6)],
                *[(60, 25, 26, -2.7), (250, 25, 20, -2.7), (1440, 20, 14, -4)],
            ],
            2.65,
            50,
        ),
    ),
    "blank readings and the geometry of D7928": Delivery(
        as_workbook(D7928=_D7928),
        "ST-3B",
        by_151h(
            [
                *[(1, 21, 29.75, -3.75), (4, 21, 26, -3.75), (30, 22, 20.5, -3.5)],
                *[(240, 22, 15, -3.5), (1440, 20, 11, -4)],
            ],
            2.75,
            461.37 - 410.15 - 5.02,
            depth=lambda reading: 7 + 11.4 / 43 * (38 - reading + 0.5) - 60 / (2 * 28.3),
        ),
    ),
    "the lab's own depth calibration": Delivery(
        as_workbook(Sedimentation=_OWN_CALIBRATION),
        "WS5 D3",
        by_151h(
            [
                (minutes, 25, reading, -0.8)
                for minutes, reading in zip(
                    [0.5, 2, 8, 30, 120, 1440], [23.5, 21, 17.5, 14, 10.5, 6], strict=True
                )
            ],
            2.68,
            40,
            meniscus=0.5,
            depth=lambda reading: 20 - 0.4 * reading,
        ),
    ),
    "clock times over midnight": Delivery(
        as_workbook(Sheet1=_NIGHT_SHIFT),
        "TSF-19",
        by_152h(
            [
                *[(2, 20, 48, -5), (15, 20, 39, -5), (60, 20, 30, -5)],
                *[(250, 19, 22, -5.5), (1440, 20, 14, -5)],
            ],
            2.9,
            50,
        ),
    ),
    "repeat trials, dried afterwards": Delivery(
        as_csv(_DRIED_AFTERWARDS),
        "CL-88",
        by_152h(
            [
                (minutes, 20, reading, -5)
                for minutes, reading in zip(
                    [0.5, 1, 2, 15, 120, 1440], [46.5, 44, 40.5, 33, 24, 16], strict=True
                )
            ],
            2.7,
            441.7 - 388.2 - 5,
        ),
    ),
    "pipette": Delivery(
        as_workbook(Pipette=_PIPETTE),
        "Core 9, 40 cm",
        [
            (stokes_mm(10, 116 / 60, 2.65, 20), 82.5),
            (stokes_mm(10, 464 / 60, 2.65, 20), 59.5),
            (stokes_mm(10, 31, 2.65, 20), 43),
            (stokes_mm(10, 123, 2.65, 21), 30),
            (stokes_mm(5, 245, 2.65, 21), 20),
        ],
    ),
    "pipette for set sizes": Delivery(
        as_csv(_PIPETTE_FOR_SET_SIZES, ";"),
        "Ap 0-30",
        [(0.063, 80), (0.02, 55), (0.0063, 35), (0.002, 23)],
    ),
    "pipette, in milligrams": Delivery(
        as_csv(_PIPETTE_IN_MILLIGRAMS), "K2", [(0.02, 60), (0.006, 40), (0.002, 20)]
    ),
    "time-weight": Delivery(
        as_csv(_TIME_WEIGHT),
        "Loess 2",
        [
            (stokes_mm(40, minutes, 2.66, 25), finer)
            for minutes, finer in [(1, 90), (3, 64), (10, 36), (30, 18), (120, 6)]
        ],
    ),
}
