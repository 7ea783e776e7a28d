"""Rows and measurements as Markdown tables."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from studies.peer_tests import Comparison
from studies.rows import NotRun, Part, Row, Tolerance, Value, decimals

NOT_RUN = "Not run: it needs `ABALO_REFERENCE_DATA`"


def markdown(headings: Sequence[str], rows: Iterable[Sequence[str]], numeric: Sequence[int] = ()) -> str:
    rule = ["---:" if index in numeric else "---" for index in range(len(headings))]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (headings, rule, *rows))


def of_part(part: Part) -> str:
    headings = ["Case", part.expected, "Abalo", "Difference", "Tolerance", "Finding"]
    return markdown(headings, map(_cells, part.rows), numeric=(1, 2, 3, 4))


def _cells(row: Row | NotRun) -> list[str]:
    if isinstance(row, NotRun):
        return [row.case, "", "", "", "", NOT_RUN]
    worst, count, parted = row.worst(), len(row.values), len(row.parted())
    finding = "Agrees" if count == 1 else f"All {count} agree"
    if parted:
        finding = f"**{row.erratum}**" if count == 1 else f"**{row.erratum}** in {parted} of {count}"
        if worst.corrected:
            finding += f"; should be {worst.corrected}"
    tolerance = _tolerance(row.tolerance)
    if count > 1 and not parted and row.tolerance == Tolerance():
        return [row.case, "", "", "none", tolerance, finding]
    case = row.case if count == 1 else f"{row.case} (worst: {worst.label})"
    return [case, worst.printed, *_ours(worst, row.tolerance), tolerance, finding]


def _ours(value: Value, tolerance: Tolerance) -> tuple[str, str]:
    """Abalo's value, with a digit more than the printed one, and the difference in the tolerance's terms."""
    if isinstance(value.ours, str):
        return value.ours, ""
    printed = float(value.printed)
    digits = max(decimals(value.printed), decimals(_plain(tolerance.amount)) - 1) + (tolerance != Tolerance())
    ours = f"{value.ours:.{digits}f}"
    if tolerance.percent / 100 * abs(printed) <= tolerance.amount:
        return ours, _signed(value.ours - printed, digits)
    percent = 100 * (value.ours / printed - 1)
    return ours, _signed(percent, 1 if abs(percent) >= 1 else decimals(_plain(tolerance.percent)) + 1) + " %"


def _signed(number: float, digits: int) -> str:
    return f"{number:+.{digits}f}" if round(number, digits) else f"{0:.{digits}f}"


def _plain(number: float) -> str:
    return f"{number:.10f}".rstrip("0").rstrip(".")


def _tolerance(tolerance: Tolerance) -> str:
    terms = [f"{_plain(tolerance.percent)} %"] if tolerance.percent else []
    terms += [_plain(tolerance.amount)] if tolerance.amount else []
    return " or ".join(terms) or "exact"


def of_comparisons(comparisons: Iterable[Comparison]) -> str:
    """A line for each tolerance of each case. A peer or a case is named on its first line only."""
    lines: list[list[str]] = []
    by_peer = defaultdict(list)
    for one in comparisons:
        by_peer[one.peer].append(one)
    for peer, own in by_peer.items():
        for one in own:
            case = one.case
            for cells in _measured(one):
                lines.append([peer, case, *cells])
                peer = case = ""
    return markdown(
        ["Against", "Case", "Compared", "Values", "Tolerance", "Largest"], lines, numeric=(3, 4, 5)
    )


def _measured(comparison: Comparison) -> Iterable[list[str]]:
    groups = defaultdict(list)
    for one in comparison.measures:
        groups[one.rel, one.abs, one.of_peak, one.unit].append(one)
    for (rel, amount, of_peak, unit), own in groups.items():
        limits, largest = [], []
        if rel:
            limits.append(_share(rel, rel) + (" of the peak" if of_peak else ""))
            largest += [_share(one, rel) for one in _largest(own, "largest_rel")]
        if amount:
            limits.append(f"±{_short(amount)} {unit}".strip())
            largest += [f"±{_short(one)} {unit}".strip() for one in _largest(own, "largest_abs")]
        quantities = ", ".join(dict.fromkeys(one.quantity for one in own))
        yield [quantities, f"{sum(one.count for one in own):,}", " or ".join(limits), "; ".join(largest)]
    if comparison.skipped:
        yield [NOT_RUN, "", "", ""]


def _largest(measures: list[Any], name: str) -> list[float]:
    values = [getattr(one, name) for one in measures if getattr(one, name) is not None]
    return [max(values)] if values else []


def _share(share: float, tolerance: float) -> str:
    """In the form of its tolerance: a percentage, or a small fraction."""
    if tolerance < 1e-3:
        return _short(share)
    return "< 0.001 %" if share < 1e-5 else f"{_plain(float(f'{100 * share:.2g}'))} %"


def _short(number: float) -> str:
    """Two digits. What is under 1e-12 is the machine's own rounding."""
    if number < 1e-12:
        return "< 1e-12"
    if number >= 1e-3:
        return _plain(float(f"{number:.2g}"))
    return f"{number:.1e}".replace(".0e", "e").replace("e-0", "e-")
