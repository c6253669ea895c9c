"""When arithmetic may settle a cell. It never overrules two readers who agree."""

from collections.abc import Callable

from parsers.numbers import read_number
from parsers.ocr.arithmetic import Arithmetic, Candidate, Misfit
from parsers.ocr.testimony import Testimony

_MOST_REREADINGS = 6
_MOST_REPAIRS = 12  # a test that needs more was not legible


def repair(sheet: Arithmetic) -> bool:
    """Settle what can be settled, the clearest case first. Says whether any cell changed."""
    texts = {cell: cell.cell.text for cell in sheet.readings}
    confirmed = sheet.confirmed()
    open_cells = [
        cell
        for cell in sheet.readings
        if cell not in confirmed and cell.reason is None and not cell.is_agreed()
        if sheet.can_try(cell)
    ]
    for _ in range(_MOST_REPAIRS):
        choice = _best_choice(sheet, open_cells)
        if choice is None:
            break
        cell, candidate = choice
        slip = candidate.slip
        reason = f"{slip.slip}; nothing else" if slip else "of the readers' versions, only this"
        sheet.adopt(cell, candidate.figure, f"{reason} fits the sheet's arithmetic")
        open_cells.remove(cell)
    suspects = set(sheet.suspects())
    for cell in open_cells:
        if cell.rivals and _is_borne_out(sheet, cell, suspects):
            cell.reason = "of the readers' versions, only this fits the sheet's arithmetic"
    return any(cell.cell.text != text for cell, text in texts.items())


def _best_choice(
    sheet: Arithmetic, open_cells: list[Testimony]
) -> tuple[Testimony, Candidate] | None:
    """What a reader saw comes first, then a slip that keeps the digits, then a wrong digit."""
    now = sheet.misfit()
    if not now.broken:
        return None
    suspects = set(sheet.suspects())
    cells = [cell for cell in open_cells if cell in suspects]
    for same_digits in (None, True, False):
        options = [
            (cell, candidate)
            for cell in cells
            for candidate in (
                sheet.seen(cell) if same_digits is None else sheet.slips(cell, same_digits)
            )
            if candidate.misfit.broken < now.broken and candidate.misfit.strong <= now.strong
        ]
        options.sort(key=lambda option: _order(*option))
        for cell, candidate in options:
            if _is_alone(sheet, cell, candidate, options) and _is_backed(
                sheet, cell, candidate, now
            ):
                return cell, candidate
    return None


def _order(cell: Testimony, candidate: Candidate) -> tuple[int, bool, int]:
    return candidate.misfit.broken, not _restores_style(cell, candidate), candidate.misfit.inexact


def _is_alone(
    sheet: Arithmetic,
    cell: Testimony,
    candidate: Candidate,
    options: list[tuple[Testimony, Candidate]],
) -> bool:
    """No other reading of this cell, or of another, explains the same failures as well."""
    mended = sheet.mended_by(cell, candidate.figure)
    return not any(
        _order(other_cell, other)[:2] <= _order(cell, candidate)[:2]
        and (other_cell is cell or sheet.mended_by(other_cell, other.figure) & mended)
        and other.misfit.inexact <= candidate.misfit.inexact
        for other_cell, other in options
        if other is not candidate
    )


def _restores_style(cell: Testimony, candidate: Candidate) -> bool:
    """Whether it brings back the decimal places that the cell's neighbours have."""
    mark, style = cell.style.decimal_mark, cell.style
    old, new = read_number(cell.figure() or "", mark), read_number(candidate.figure, mark)
    if not old or not new or old.decimals == new.decimals:
        return False
    if style.decimals is not None and new.decimals == style.decimals:
        return True
    return not old.decimals and style.decimals in (None, 0) and style.has_fractions


def _is_backed(sheet: Arithmetic, cell: Testimony, candidate: Candidate, now: Misfit) -> bool:
    """Something other than closure must speak for it, or we would be repairing towards a pass."""
    gained = now.strong - candidate.misfit.strong
    if gained < 2 and cell.is_firm("rapidocr", cell.cell.text):
        return bool(gained) and candidate.slip is None and sheet.is_summed(cell, candidate.figure)
    if candidate.slip is None:
        return bool(gained) and _is_trusted(sheet, cell, candidate.figure)
    if _restores_style(cell, candidate) and candidate.slip.same_digits:
        return True
    needed = 1 if candidate.slip.same_digits else 2
    return gained >= needed and sheet.is_pinned(cell, candidate.figure)


def _is_trusted(sheet: Arithmetic, cell: Testimony, figure: str) -> bool:
    """A coarse check rules out the rivals, but only a sure reader vouches for the last digits."""
    text = cell.cell.text if cell.figure() == figure else figure
    return cell.is_firm("rapidocr", text) or sheet.is_pinned(cell, figure)


def _is_borne_out(sheet: Arithmetic, cell: Testimony, suspects: set[Testimony]) -> bool:
    """The likeliest reading stands if each of its rivals breaks a check that it keeps."""
    present, *others = sheet.seen(cell)
    if not others:
        return cell not in suspects and sheet.is_pinned(cell, present.figure)
    refuted = all(other.misfit.strong > present.misfit.strong for other in others)
    return refuted and _is_trusted(sheet, cell, present.figure)


def repair_by_rereading(sheet: Arithmetic, reread: Callable[[Testimony], Misfit | None]) -> bool:
    """A lost point can mislead the layout reader too, so that trying it in place mends nothing."""
    now, confirmed = sheet.misfit(), sheet.confirmed()
    options = [
        (cell, candidate)
        for cell in sheet.suspects()
        if cell not in confirmed and cell.reason is None and not cell.is_agreed()
        if not cell.is_firm("rapidocr", cell.cell.text)
        for candidate in _lost_points(sheet, cell)
    ]
    better = []
    for cell, candidate in options[:_MOST_REREADINGS]:
        text = cell.cell.text
        cell.write(candidate.figure)
        misfit = reread(cell)
        cell.write(text)
        if misfit and misfit.broken < now.broken and misfit.strong <= now.strong:
            better.append((misfit.broken, cell, candidate.figure))
    best = [option for option in better if option[0] == min(broken for broken, *_ in better)]
    if len(best) == 1:
        _, cell, figure = best[0]
        sheet.adopt(cell, figure, "a lost decimal point; nothing else fits the sheet's arithmetic")
    return len(best) == 1


def _lost_points(sheet: Arithmetic, cell: Testimony) -> list[Candidate]:
    """A whole number among decimals, with a point put where its neighbours have theirs."""
    text, places = cell.cell.text, cell.style.decimals
    if not (places and text.isdigit() and len(text) > places and sheet.can_try(cell)):
        return []
    figure = f"{text[:-places]}{cell.style.decimal_mark}{text[-places:]}"
    return [Candidate(figure, None, sheet.misfit_with(cell, figure))]


def doubt_odd_decimals(sheet: Arithmetic, confirmed: set[Testimony]) -> None:
    """Both readers can miss the same faint point or last digit, where no check would notice."""
    for cell in sheet.readings:
        if not cell.has_odd_decimals() or not cell.rivals or cell.doubt or cell in confirmed:
            continue
        if cell.is_beyond_doubt() or not sheet.can_try(cell):
            continue
        points = _lost_points(sheet, cell)
        if any(candidate.misfit <= sheet.misfit() for candidate in points):
            cell.doubt = f"it lacks its neighbours' decimals, and may be {points[0].figure}"
        elif cell.cell.decimals and not sheet.is_pinned(cell, cell.cell.text):
            cell.doubt = "it is not clearly printed, and its neighbours have other decimal places"


def doubt_lookalikes(sheet: Arithmetic, blamed: list[Testimony]) -> None:
    """Before a lab is blamed: both readers can miss the same faint point, or misread alike."""
    now = sheet.misfit()
    for cell in blamed:
        if cell not in sheet.readings or cell.doubt or not sheet.can_try(cell):
            continue
        options = [c for c in sheet.slips(cell, same_digits=True) if _restores_style(cell, c)]
        if not cell.is_beyond_doubt():
            options += sheet.seen(cell)[1:] + sheet.slips(cell, same_digits=False)
        for candidate in options:
            cures = not candidate.misfit.broken or now.broken - candidate.misfit.broken > 1
            if cures and candidate.misfit.broken < now.broken:
                cell.doubt = (
                    f"it is not clearly printed, and {candidate.figure} would fit the sheet"
                )
                break
