"""The text of docs/rules.md: `python -m gradation.rules.page > docs/rules.md`."""

from gradation.rules import RULES
from schemas.qc_settings import QcLimits

_INTRODUCTION = """\
# QC rules

<!-- Written by `python -m gradation.rules.page > docs/rules.md`. -->

A test's `qc_status` is the highest severity among its flags. `sievehouse rules` lists the rules
too, and [methods.md](methods.md) has the arithmetic behind them.

| severity | meaning |
| --- | --- |
| `review` | We are not sure that we read the test right. A person must look. |
| `fail` | The lab's data break a rule. |
| `warn` | The test is accepted, with something worth a look. |
| `info` | A fact about the test. It leaves `pass` alone. |
"""
_SETTINGS = """\
## Changing limits and severities

They go under `[qc]` in `sievehouse.toml`. `sievehouse recompute` applies a change to the tests
already loaded.

```toml
[qc]
minimum_mass_table = "usace"
severities = { sample_too_small = "info" }

[qc.methods.washed_sieve]
closure_limit_percent = 1.5

[qc.labs."Acme Soils"]
percent_floor = 0.5

[qc.labs."Acme Soils".methods.hydrometer]
reading_rise = 1

[[qc.envelopes]]
name = "Filter sand"
project = "North Dam"
bands = [
    { size_mm = 4.75, min_percent = 95 },
    { size_mm = 0.075, max_percent = 5 },
]
```

A lab's method outranks the lab, which outranks the method, which outranks `[qc]`. The methods are
`dry_sieve`, `washed_sieve`, `reported`, `hydrometer`, `pipette` and `time_weight`. Each stage takes
the closure limit of its own sieving method; where a test has several methods, the one for the finer
soil wins. Names of labs and projects match in any letter case. The severity of `doubtful_reading`
cannot be changed.
"""


def rules_page() -> str:
    rules = [
        [f"`{r.name}`", r.severity, r.description, ", ".join(f"`{x}`" for x in r.limits), r.action]
        for r in RULES.values()
    ]
    limits = [
        [f"`{name}`", str(field.default).removesuffix(".0"), field.description]
        for name, field in QcLimits.model_fields.items()
        if field.description
    ]
    return "\n".join(
        [
            _INTRODUCTION,
            _table("Rules", ["rule", "severity", "fires when", "limits", "what to do"], rules),
            _table("Limits", ["setting", "default", "meaning"], limits),
            _SETTINGS,
        ]
    )


def _table(title: str, headings: list[str], rows: list[list[str]]) -> str:
    lines = (f"| {' | '.join(cells)} |\n" for cells in [headings, ["---"] * len(headings), *rows])
    return f"## {title}\n\n{''.join(lines)}"


if __name__ == "__main__":
    print(rules_page(), end="")
