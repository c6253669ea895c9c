"""Sieve analyses, each laid out as another lab would."""

from tests.methods.by_hand import sieved
from tests.methods.files import Delivery, as_csv, as_workbook

_NEST = [4.75, 2, 0.85, 0.425, 0.25, 0.15, 0.075]

_DRY_WITH_TARES = """
|SIEVE ANALYSIS OF SOIL
|Project:|Ridge Road||Date tested:|2024-03-14
|Sample No.:|TP2-1||Tested by:|KM

|Mass of dish (g)|212.4
|Mass of dish + oven-dry soil (g)|712.4

|Sieve No.|Opening (mm)|Mass of empty sieve (g)|Mass of sieve + soil (g)
|4|4.75|512.3|530.5
|10|2.00|468.0|522.6
|20|0.850|401.7|499.0
|40|0.425|377.2|508.9
|60|0.250|349.8|451.0
|100|0.150|340.1|398.3
|200|0.075|331.6|356.9
|Pan||365.0|377.0
"""

_WASHED_CUMULATIVE = """
Washed gradation, AASHTO T 11 / T 27
Sample ID|AGG-0417
Original dry mass, g|1250.0
Dry mass after wash, g|1148.2

Sieve|Cumulative mass retained, g|Percent passing
3/8"|0|100
#4|102.5|92
#8|318.0|75
#16|561.3|55
#30|790.4|37
#50|985.6|21
#100|1093.8|12
#200|1139.9|8.8
Pan|1146.0|
"""

_SPLIT_TWICE = """
Sample|Borrow 7

Coarse fraction
Total dry mass (kg)|24.50
Sieve|Mass retained (kg)
75 mm|0
50 mm|1.85
37.5 mm|2.40
20 mm|4.15
Pan|16.05

Riffled, passing 20 mm
Dry mass of portion (g)|2210
Sieve|Mass retained (g)
10 mm|388
6.3 mm|301
Pan|1517

Riffled, passing 6.3 mm
Dry mass before washing (g)|305.2
Dry mass after washing (g)|262.0
Sieve|Mass retained (g)
2 mm|71.3
600 µm|88.0
212 µm|60.9
63 µm|40.1
Pan|1.2
"""
_PASSING_20 = 100 * (1 - 8.4 / 24.5)
_PASSING_6_3 = _PASSING_20 * (1 - 689 / 2210)

_MOIST = """
Muestra|C-3 M-2
Peso de la muestra húmeda (g)|648,0
Contenido de humedad (%)|8,0
Peso seco después del lavado (g)|470,5

Tamiz|Abertura (mm)|Peso retenido (g)
N° 4|4,75|21,0
N° 10|2,00|64,5
N° 20|0,85|98,1
N° 40|0,425|110,4
N° 60|0,25|82,0
N° 100|0,15|55,2
N° 200|0,075|36,8
Fondo||1,9
"""

_MOISTURE_TIN = """
Boring|B-4||Moisture content
Sample|S-6||Tare (g)|30.00
Moist mass of sample (lb)|2.20||Wet soil + tare (g)|135.00
|||Dry soil + tare (g)|130.00

Sieve size|Weight retained (lb)
No. 4|0.10
No. 10|0.25
No. 20|0.40
No. 40|0.55
No. 60|0.35
No. 100|0.25
No. 200|0.12
Pan|0.07
"""

_REPORTED = """
PARTICLE SIZE REPORT
Sample reference|BH3/4.5
Sieve size (mm)|4.75|2|0.85|0.425|0.25|0.15|0.075
Percent finer|100|96|81|58|33|14|4
"""

SIEVE_FORMS = {
    "dry, with tares": Delivery(
        as_workbook(Sieve=_DRY_WITH_TARES),
        "TP2-1",
        sieved(_NEST, [18.2, 54.6, 97.3, 131.7, 101.2, 58.2, 25.3], 500),
        losses=(0.3,),
    ),
    "washed and cumulative": Delivery(
        as_csv(_WASHED_CUMULATIVE),
        "AGG-0417",
        [
            (size, 100 - grams / 12.5)
            for size, grams in zip(
                [9.5, 4.75, 2.36, 1.18, 0.6, 0.3, 0.15, 0.075],
                [0, 102.5, 318, 561.3, 790.4, 985.6, 1093.8, 1139.9],
                strict=True,
            )
        ],
        losses=(220 / 1148.2,),
    ),
    "split twice": Delivery(
        as_workbook(Grading=_SPLIT_TWICE),
        "Borrow 7",
        sieved([75, 50, 37.5, 20], [0, 1.85, 2.4, 4.15], 24.5)
        + sieved([10, 6.3], [388, 301], 2210, _PASSING_20)
        + sieved([2, 0.6, 0.212, 0.063], [71.3, 88, 60.9, 40.1], 305.2, _PASSING_6_3),
        losses=(5 / 24.5, 400 / 2210, 50 / 262),
    ),
    "moist, with a water content": Delivery(
        as_csv(_MOIST, ";", "cp1252"),
        "C-3 M-2",
        sieved(_NEST, [21, 64.5, 98.1, 110.4, 82, 55.2, 36.8], 600),
        losses=(60 / 470.5,),
    ),
    "pounds, with a moisture tin": Delivery(
        as_workbook(Sheet1=_MOISTURE_TIN),
        "S-6",
        sieved(_NEST, [0.1, 0.25, 0.4, 0.55, 0.35, 0.25, 0.12], 2.2 / 1.05),
        losses=(100 * (1 - 2.09 * 1.05 / 2.2),),
    ),
    "percentages alone": Delivery(
        as_csv(_REPORTED), "BH3/4.5", list(zip(_NEST, [100, 96, 81, 58, 33, 14, 4], strict=True))
    ),
}
