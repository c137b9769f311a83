"""A back-cast's tables as text, for the terminal and the page."""

from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from boundary_model.results import Results
from boundary_model.results.cases import RUN_KEY
from boundary_model.results.units import energy, money, price

LABELS = {"constraint_cost": "Constraint cost", "volume_mwh": "Volume bid down", "price": "Mean price"}
_SCORES = ("Model", "Outturn", "Error", "Daily correlation", "Days")

TextTable = tuple[tuple[str, ...], list[tuple[str, ...]]]


def compared_runs(results: Results) -> list[dict[str, Any]]:
    return results.daily.select(RUN_KEY).unique(maintain_order=True).to_dicts()


def text_tables(results: Results, key: Mapping[str, Any]) -> Iterator[tuple[str, TextTable]]:
    """The title, headers and rows of each of a run's tables that has any."""
    currency = results.manifest["currency"]

    def rows(table: str) -> list[dict[str, Any]]:
        return results.table(table).filter(**key).to_dicts()

    def scores(row: Mapping[str, Any], quantity: str) -> tuple[str, ...]:
        error = "" if row["error"] is None else "over +999%" if row["error"] >= 10 else f"{row['error']:+.0%}"
        correlation = "" if row["daily_correlation"] is None else f"{row['daily_correlation']:.2f}"
        return *_sides(row, quantity, currency), error, correlation, f"{row['days']:,}"

    tables: dict[str, TextTable] = {
        "In total": (
            ("", *_SCORES),
            [(LABELS[row["quantity"]], *scores(row, row["quantity"])) for row in rows("summary")],
        ),
        "By month": _months(results.monthly.filter(**key), currency),
        "By boundary": (
            ("Boundary", *_SCORES),
            [(boundary_label(row), *scores(row, "boundary_cost")) for row in rows("boundaries")],
        ),
        "Generation": (
            ("Fuel", *_SCORES),
            [(row["fuel"], *scores(row, "generation_mwh")) for row in rows("generation")],
        ),
    }
    return ((title, table) for title, table in tables.items() if table[1])


def boundary_label(row: Mapping[str, Any]) -> str:
    return row["boundary"] + ("" if row["group"] in (None, row["boundary"]) else f" ({row['group']})")


def _sides(row: Mapping[str, Any], quantity: str, currency: str) -> tuple[str, ...]:
    def text(amount: float | None) -> str:
        if amount is None:
            return "n/a"
        if quantity.endswith("_mwh"):
            return energy(amount)
        return (price if quantity == "price" else money)(amount, currency)

    return text(row.get("model")), text(row.get("outturn"))


def _months(monthly: pl.DataFrame, currency: str) -> TextTable:
    cells = {
        (row["month"], row["quantity"]): row for row in monthly.filter(pl.col("item").is_null()).to_dicts()
    }
    shown = [quantity for quantity in LABELS if any(quantity == found for _, found in cells)]
    rows = [
        (month, *(text for name in shown for text in _sides(cells.get((month, name), {}), name, currency)))
        for month in sorted({month for month, _ in cells})
    ]
    return ("Month", *(header for name in shown for header in (LABELS[name], "Outturn"))), rows
