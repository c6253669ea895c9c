"""One small sieving, for tests that save it in many ways."""

from fixtures.layouts.model import Answer, Sheet
from fixtures.samples import figures
from fixtures.samples.methods import table
from fixtures.writers import to_csv, to_xlsx

ROWS = [
    ["Sample", "Sø-08"],
    ["Initial dry mass (g)", *figures("2500.0")],
    [],
    *table(
        ["Sieve", "Mass retained (g)"],
        ['3/4"', '3/8"', "No. 4", "No. 40", "75 µm", "Pan"],
        figures("0.0 250.5 1249.5 500.0 375.0 120.0"),
    ),
]
SHEETS = [Sheet("Sheet1", ROWS)]
ANSWERS = [Answer("Sø-08", [(19, 100), (9.5, 89.98), (4.75, 40), (0.425, 20), (0.075, 5)], [0.2])]
CSV = to_csv(SHEETS).decode()
XLSX = to_xlsx(SHEETS)
