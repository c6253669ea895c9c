"""From a table of sizes to one part for each sample in it."""

import re
from dataclasses import dataclass, field
from math import inf
from statistics import median

from parsers.layout.arithmetic import present
from parsers.layout.class_limits import settle_class_limits
from parsers.layout.facts import first_fact
from parsers.layout.grouping import group_columns, name_tare_and_gross
from parsers.layout.headings import Column
from parsers.layout.long_tables import Block
from parsers.layout.margins import margin_facts, margin_rows
from parsers.layout.meaning import UNSETTLED, settle_roles
from parsers.layout.order import settle_sizes
from parsers.layout.parts import MASS_ROLES, Extent, Part
from parsers.layout.portions import in_grams
from parsers.layout.roles import PORTION_FACTS, SIEVE_COLUMNS
from parsers.layout.samples import labelled_id
from parsers.layout.series import Group, Series
from parsers.layout.sheet import Sheet
from parsers.layout.sieve_blocks import find_blocks
from parsers.layout.sieve_rows import read_rows
from parsers.layout.size_cells import Entry
from parsers.layout.tables import Table
from parsers.layout.vocabulary import tokens
from schemas.deliverable import Unread
from schemas.place import column_letters
from schemas.raw import Note
from schemas.readings import Written


@dataclass
class TableReading:
    parts: list[Part] = field(default_factory=list)
    unread: Unread | None = None
    explanation: list[str] = field(default_factory=list)
    finest_mm: float = inf


@dataclass
class _Specimen:
    block: Block
    entries: list[Entry]
    notes: list[Note]
    group: Group


def read_table(table: Table, ceiling_mm: float = inf) -> TableReading:
    """`ceiling_mm` is the finest sieve of the table above this one."""
    sheet, run = table.sheet, table.run
    place = sheet.place(run.top, run.column)
    way, unit = "across" if sheet.across else "down", run.unit or "named"
    reading = TableReading(explanation=[f"{place}: {len(run.entries)} sizes {way} ({unit})"])
    if _holds_limits(table):
        reading.explanation.append("  not a test: specification limits")
        return reading
    blocks, columns = find_blocks(table)
    if len(blocks) > 1:  # all samples together show best which weighing is which
        name_tare_and_gross([_series(sheet, column, run.entries) for column in columns])
    specimens = []
    for block, entries in blocks:
        entries, notes = settle_sizes(sheet, run, entries, ceiling_mm, shuffled=len(blocks) > 1)
        reading.finest_mm = min((e.size_mm for e in entries if e.size_mm), default=inf)
        series = [_series(sheet, column, entries) for column in columns]
        series = [s for s in series if present(s.numbers) or s.column.role]
        groups = group_columns(table, series)
        _role_from_key(sheet, block, groups)
        specimens += [_Specimen(block, entries, notes, group) for group in groups]
    many = len(specimens) > 1
    margins = margin_rows(table) if sheet.across or (many and len(blocks) == 1) else []
    filled = [each for each in specimens if _is_filled_in(sheet, each)]
    if not filled:
        reading.explanation.append("  not a test: no results beside the sizes")
        reading.unread = _other_amounts(table)
        return reading
    filled = [each for each in filled if not _is_summary(table, each, margins)] or filled
    settled = settle_roles(table, [each.group for each in filled])
    reading.explanation += _explain(table, filled)
    if run.doubt or not settled:
        if len({entry.name for entry in run.entries}) >= 3:
            reading.unread = Unread(place=place, reason=run.doubt or UNSETTLED)
        return reading
    for each in filled:
        if each.group.by_role().keys() - {"tare"}:
            part = _part(table, each, margins, many)
            name = named[0] if (named := labelled_id(part)) else ""
            if not (many and _sums_up_the_others(sheet, name)):
                reading.parts.append(part)
    _doubt_outliers(reading.parts)
    return reading


def _is_summary(
    table: Table, specimen: _Specimen, margins: list[tuple[int, str, tuple[int, int]]]
) -> bool:
    """Left among the samples, its numbers would hide what theirs are."""
    columns = [series.column for series in specimen.group.series]
    named = first_fact(margin_facts(table.sheet, margins, columns), "sample_id")
    return _sums_up_the_others(table.sheet, named.text if named else specimen.group.name)


def _sums_up_the_others(sheet: Sheet, name: str) -> bool:
    """A row or column called `Mean`, `Total` or `Max`; `TOT2` and `Zone C` are samples."""
    label = sheet.language.vocabulary.read(name)
    coded = label.unknown or re.search(r"\d|\s[A-Z]$", name)
    return not coded and label.tags in ({"statistic"}, {"total"}, {"limit"}, {"minute"})


def _role_from_key(sheet: Sheet, block: Block, groups: list[Group]) -> None:
    """In `sample | size | measure | value`, a row's own words say what its number is."""
    label = sheet.read(block.specimen or "")
    role = None if label.unknown else SIEVE_COLUMNS.match(label.tags)
    series = [each for group in groups for each in group.series]
    if role not in (None, "size") and len(series) == 1 and series[0].column.role is None:
        series[0].column.role, series[0].column.why = role, "its row"
        block.specimen = None


def _other_amounts(table: Table) -> Unread | None:
    rows = [entry.row for entry in table.run.entries]
    for column in table.values:
        numbers = {q.value for row in rows if (q := table.sheet.quantity(row, column.index))}
        if column.tags & {"passing", "count"} and "limit" not in column.tags and len(numbers) >= 3:
            reason = f"{column.heading!r} is neither a mass retained nor a percentage of the mass"
            return Unread(place=table.sheet.place(rows[0], column.index), reason=reason)
    return None


def _holds_limits(table: Table) -> bool:
    """A long table with a column of `Min` and `Max`, or percentages titled as a specification."""
    sheet, rows = table.sheet, [entry.row for entry in table.run.entries[:20]]
    for column in table.others:
        labels = [sheet.label(row, column.index) for row in rows]
        bounds = {"limit", "minute", "lower", "upper"}
        if all(label.tags and label.tags <= bounds and not label.unknown for label in labels):
            return True
    weighed = any(c.role in (*MASS_ROLES, "mass") or "result" in c.tags for c in table.values)
    beside_limits = any("limit" in c.tags for c in table.values + table.others)
    title = table.context & {"limit", "title", "sample", "result"}
    return title == {"limit"} and not weighed and not beside_limits and len(table.values) <= 8


def _series(sheet: Sheet, column: Column, entries: list[Entry]) -> Series:
    quantities = [sheet.quantity(entry.row, column.index) for entry in entries]
    return Series(
        column,
        [quantity.value if quantity else None for quantity in quantities],
        sieves=sum(not entry.is_pan for entry in entries),
        signed=any(quantity and "percent" in quantity.units for quantity in quantities),
    )


def _is_filled_in(sheet: Sheet, specimen: _Specimen) -> bool:
    """A blank form has tares, zeros and error cells, and the 100 % that its formulas give."""
    series = specimen.group.series
    weighed = [s for s in series if s.column.role in (*MASS_ROLES[:3], "mass")]
    gross = [s for s in weighed if s.column.role == "gross"]
    if any(number > 0 for s in gross or weighed for number in present(s.numbers)):
        return True
    if gross and any(n > 0 for s in weighed for n in present(s.numbers)):
        return True
    rest = [s for s in series if s not in weighed and s.column.role != "tare"]
    trivial = {0, 1, 100} if weighed else {0}
    if any(set(present(s.numbers)) - trivial for s in rest):
        return True
    cells = (
        sheet.cells.get((e.row, s.column.index)) for s in gross or weighed for e in specimen.entries
    )
    return any(cell and cell.problem and "formula" in cell.problem for cell in cells) and not rest


def _part(
    table: Table, specimen: _Specimen, margins: list[tuple[int, str, tuple[int, int]]], many: bool
) -> Part:
    sheet, run, group = table.sheet, table.run, specimen.group
    roles = group.by_role()
    main = next(roles[role] for role in (*MASS_ROLES[:3], *roles) if role in roles).column
    top = min(table.heading_rows, default=run.top)
    corners = (
        sheet.in_grid(top, min(table.indexes)),
        sheet.in_grid(max([run.bottom, *table.extra_rows]), max(table.indexes)),
    )
    first_row = min(entry.row for entry in specimen.entries) if specimen.entries else run.top
    part = Part(
        "sieve",
        sheet.place(first_row, main.index if many else run.column),
        Extent(corners[0][0], corners[1][0], corners[0][1], corners[1][1]),
        facts=specimen.block.facts
        + margin_facts(sheet, margins, [main, *(s.column for s in group.series)]),
        notes=list(specimen.notes),
        specimen=specimen.block.specimen,
        one_of_many=many,
        by_profile=main.why == "the profile" or tokens(main.heading) in sheet.language.named,
        gross_is_cumulative=main.role == "gross" and "cumulative" in main.tags,
        laser="volume" in main.tags or "laser" in table.context,
        mass_column=None if sheet.across else main.index,
        grams_per_unit=sheet.grams_per_unit(main.tags, table.context),
        percent_cells={role for role, series in roles.items() if series.signed},
    )
    read_rows(table, specimen.entries, roles, part)
    settle_class_limits(run, part)
    if sheet.is_ocr and "tare" in roles and not part.has_masses:
        message = f"{roles['tare'].column.heading!r} was read as tares, and may be the masses."
        part.notes.append(Note(kind="ambiguous", message=message, place=part.place))
    if group.name and main.cells and (many or not main.tags):
        source = next(
            (at for at in main.cells if group.name[0] in sheet.cells[at].text), main.cells[0]
        )
        part.name = Written(text=_short_name(table, group, main), place=sheet.place(*source))
    if table.title:
        part.title = sheet.written(*table.title)
    part.guessed = group.guessed and not _adds_up_to_its_portion(part)
    if part.guessed:
        meaning = " and ".join(roles).replace("_", " ")
        message = f"No label says what the numbers are; by {main.why}, they were read as {meaning}."
        part.notes.append(Note(kind="assumed", message=message, place=part.place))
    if part.guessed and sheet.grid.medium == "scan":
        message = "The table's headings could not be made out."
        part.notes.append(Note(kind="ambiguous", message=message, place=part.place))
    part.doubt = group.doubt or _may_include_containers(roles)
    if not run.stated:
        message = f"The sizes have no unit; they were read as {run.unit}, the one that fits."
        part.notes.append(
            Note(kind="assumed", message=message, place=sheet.place(run.top, run.column))
        )
    return part


def _may_include_containers(roles: dict[str, Series]) -> str | None:
    net = roles.get("mass_retained")
    if not net or len(roles) > 1 or net.column.tags & {"retained", "individual"}:
        return None
    masses = present(net.numbers)
    if len(masses) < 6 or min(masses) < 0.45 * max(masses) or net.column.why == "the profile":
        return None
    return (
        f"The masses under {net.column.heading!r} are all alike, as the sieves' own would be; if "
        'they are soil alone, a profile says so under [columns], with "mass_retained".'
    )


def _adds_up_to_its_portion(part: Part) -> bool:
    """Unlabelled numbers that sum to the sample's mass are masses beyond doubt."""
    fact = first_fact(part.facts, *PORTION_FACTS)
    portion = in_grams(fact, part.grams_per_unit) if fact else None
    return bool(portion and abs(part.caught_g - portion.value) <= 0.05 * portion.value)


def _short_name(table: Table, group: Group, main: Column) -> str:
    """Without heading rows that most samples leave empty, or that are numbers beside a name."""
    sheet = table.sheet
    if main.tags & {"mass", "percent", "retained", "passing", "cumulative"} or len(main.cells) < 2:
        return group.name
    usual = [
        at
        for at in main.cells
        if sum(sheet.corner(at[0], c.index) in sheet.cells for c in table.values[:50]) * 2
        > len(table.values[:50])
    ]
    worded = [at for at in usual if sheet.cells[at].value is None] or usual[:1]
    return " ".join(sheet.cells[at].text.strip() for at in worded[:3]) or group.name


def _doubt_outliers(parts: list[Part]) -> None:
    """Among samples of like weight, one a hundred times heavier has lost its decimal marks."""
    totals = [part.caught_g for part in parts]
    usual = median(totals) if len(totals) >= 5 else 0
    for part, total in zip(parts, totals, strict=True):
        if part.guessed and 0 < 100 * usual < total:
            message = (
                f"Its numbers add up to {total:g}, the table's other samples to about {usual:.3g}: "
                "a decimal mark may be missing."
            )
            part.notes.append(Note(kind="ambiguous", message=message, place=part.place))


def _explain(table: Table, specimens: list[_Specimen]) -> list[str]:
    lines = []
    for series in specimens[0].group.series:
        column = series.column
        where = (
            f"row {column.index + 1}"
            if table.sheet.across
            else f"column {column_letters(column.index)}"
        )
        role = f"{column.role}, by {column.why}" if column.role else "not used"
        lines.append(f"  {where} {column.heading!r}: {role}")
    if len(specimens) > 1:
        lines.append(f"  and {len(specimens) - 1} more samples laid out the same way")
    return lines
