"""What settles an ambiguous file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    timezone: str | None = None
    sheet: str | None = None
