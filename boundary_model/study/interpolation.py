"""Demand and prices in a model year: interpolated, and in the study's currency."""

from boundary_model.faults import Findings
from boundary_model.study.rows import Names, Row
from boundary_model.study.tracks import RowInForce
from boundary_model.system import Settings


def _between(held: RowInForce, first: float, second: float) -> float:
    return first + held.weight * (second - first)


def demand_in_year(held: RowInForce, findings: Findings) -> Row:
    """The row, with its peak and its energy interpolated to the year."""
    row = held.row
    amounts = {}
    if row["peak_mw"] is None and row["annual_twh"] is None and not _has_fault(findings, row):
        row.fault(findings, "peak_mw", "give peak_mw, annual_twh or both")
    if held.following is not None and held.weight:
        for column in ("peak_mw", "annual_twh"):
            first = row[column]
            second = held.following[column]
            if first is not None and second is not None:
                amounts[column] = _between(held, first, second)
            elif first != second and not _has_fault(findings, row, held.following):
                blank, other = (row, held.following) if first is None else (held.following, row)
                message = (
                    f"blank here but given in row {other.number}, so the years between cannot be interpolated"
                )
                blank.fault(findings, column, message)
    return row.changed(**amounts)


def _has_fault(findings: Findings, *rows: Row) -> bool:
    """Whether a row has a fault already. A cell that could not be read is blank by now."""
    return any((fault.file, fault.row) == (row.file, row.number) for fault in findings.faults for row in rows)


def price_in_year(held: RowInForce, settings: Settings, findings: Findings) -> Row:
    """The row, with its price converted and then interpolated to the year."""
    price = _in_study_currency(held.row, settings, findings)
    if held.following is not None and held.weight:
        price = _between(held, price, _in_study_currency(held.following, settings, findings))
    return held.row.changed(price=price, currency=None)


def _in_study_currency(row: Row, settings: Settings, findings: Findings) -> float:
    rates = {**settings.exchange_rates, settings.currency: 1.0}
    known = Names("currency", rates)
    currency = known.find(row["currency"] or settings.currency)
    if currency is None:
        hint = f"give its worth in {settings.currency} as `exchange_rates: {{{row['currency']}: ...}}`"
        row.fault(findings, "currency", f"{known.complaint(row['currency'])}; {hint}")
        return 0.0
    return (row["price"] or 0.0) * rates[currency]
