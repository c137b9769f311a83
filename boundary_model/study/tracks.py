"""Which row of a layered track holds in a given year."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from boundary_model.study.rows import Row
from boundary_model.tables import Schema, name_key


class Track:
    """One track: the rows of one file, for each name in order of year."""

    def __init__(self, rows: Iterable[Row], schema: Schema, file: str) -> None:
        self.file = file
        name_columns = [column for column in schema.key if column != "year"]
        self.histories: dict[tuple[str, ...], list[Row]] = {}
        usable = (row for row in rows if all(row[column] is not None for column in schema.key))
        for row in sorted(usable, key=lambda row: row["year"]):
            self.histories.setdefault(tuple(name_key(row[column]) for column in name_columns), []).append(row)

    def __iter__(self) -> Iterator[Row]:
        return (row for history in self.histories.values() for row in history)


@dataclass(frozen=True)
class RowInForce:
    """The row that holds in a year, and the next one of that name in the same track."""

    row: Row
    following: Row | None
    year: int

    @property
    def weight(self) -> float:
        """How far the year lies from the row towards the following one."""
        if self.following is None:
            return 0.0
        return (self.year - self.row["year"]) / (self.following["year"] - self.row["year"])


def rows_in_force(year: int, layers: Sequence[Track]) -> list[RowInForce]:
    """The row in force for each name, sorted. The last track that has a row by this year decides."""
    found = {}
    for track in layers:
        for name, history in track.histories.items():
            for row, following in pairwise([*history, None]):
                if row and row["year"] <= year:
                    found[name] = RowInForce(row, following, year)
    return [found[name] for name in sorted(found)]


def not_yet_in(year: int, layers: Sequence[Track]) -> list[Row]:
    """The first row of each name that has none by this year."""
    begun = {
        name for track in layers for name, history in track.histories.items() if history[0]["year"] <= year
    }
    return [history[0] for track in layers for name, history in track.histories.items() if name not in begun]
