"""Demand and prices in a model year: interpolated, and in the study's currency."""

from boundary_model.faults import Findings
from boundary_model.study.rows import Names, Row
from boundary_model.study.schemas import CARBON
from boundary_model.study.tracks import RowInForce
from boundary_model.system import Settings
from boundary_model.tables import name_key

_FUEL_TERMS = ("fuel", "fuel_share", "fuel_cost")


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
    return held.row.changed(price=_money_in_year(held, "price", settings, findings), currency=None)


def market_in_year(held: RowInForce, settings: Settings, findings: Findings) -> Row:
    """The row of a foreign market, with its price and the terms on which it follows a fuel interpolated."""
    row = price_in_year(held, settings, findings)
    following = held.following if held.following is not None and held.weight else held.row
    if not (_follows_fuel(held.row, findings) | _follows_fuel(following, findings)):
        return row
    same_fuel = name_key(row["fuel"] or "") == name_key(following["fuel"] or "")
    if not same_fuel and not _has_fault(findings, row, following):
        message = f"differs from row {following.number}, so the years between cannot be interpolated"
        row.fault(findings, "fuel", message)
    return row.changed(
        fuel_share=_between(held, row["fuel_share"] or 0.0, following["fuel_share"] or 0.0),
        fuel_cost=_money_in_year(held, "fuel_cost", settings, findings),
    )


def _follows_fuel(row: Row, findings: Findings) -> bool:
    """Whether a market's row names a fuel. It must have all of the cells that go with one, or none."""
    given = [column for column in (*_FUEL_TERMS, "fuel_cost_profile") if row[column] is not None]
    if given and not _has_fault(findings, row):
        for column in _FUEL_TERMS:
            if row[column] is None:
                row.fault(findings, column, f"a market that has `{given[0]}` needs this too")
    if name_key(row["fuel"] or "") == CARBON:
        row.fault(findings, "fuel", "name a fuel, such as gas: its cost includes its carbon")
    return row["fuel"] is not None


def _money_in_year(held: RowInForce, column: str, settings: Settings, findings: Findings) -> float:
    first = _in_study_currency(held.row, column, settings, findings)
    if held.following is None or not held.weight:
        return first
    return _between(held, first, _in_study_currency(held.following, column, settings, findings))


def _in_study_currency(row: Row, column: str, settings: Settings, findings: Findings) -> float:
    rates = {**settings.exchange_rates, settings.currency: 1.0}
    known = Names("currency", rates)
    currency = known.find(row["currency"] or settings.currency)
    if currency is None:
        hint = f"give its worth in {settings.currency} as `exchange_rates: {{{row['currency']}: ...}}`"
        row.fault(findings, "currency", f"{known.complaint(row['currency'])}; {hint}")
        return 0.0
    return (row[column] or 0.0) * rates[currency]
