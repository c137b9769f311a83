"""Schemas of result tables: each column's type, unit, meaning and label.

The writer holds a table to its schema. Pages, the terminal, the workbook and the manual describe it from it.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Self, overload

import polars as pl

if TYPE_CHECKING:
    from boundary_model.results.stored import Results

_PLACEHOLDER = re.compile(r"\{\w+\}")
_UNIT_SUFFIX = re.compile(r"_(mw|mwh|t)$")


class SchemaError(TypeError):
    """A table does not fit its schema. The fault is the program's, not the user's."""


@dataclass(frozen=True)
class ResultColumn:
    """One column of a result table. Make it with `number`, `integer`, `text`, `boolean`, `time` or `date`.

    `unit` is "MW", "MWh", "t", "hours", "fraction", "money", "money/MWh" and so on. `label` heads the column
    for people, and `decimals` is how many they see. An `optional` column is absent from some results. A name
    with a placeholder, as in "ptdf_{zone}", stands for any number of columns.
    """

    dtype: pl.DataType
    name: str
    meaning: str
    unit: str = ""
    label: str = ""
    decimals: int | None = None
    optional: bool = False

    @property
    def heading(self) -> str:
        """The label, or else the name in words, without its unit."""
        return self.label or _UNIT_SUFFIX.sub("", self.name).replace("_", " ").capitalize()

    @property
    def is_pattern(self) -> bool:
        return bool(_PLACEHOLDER.search(self.name))

    def but(self, **changes: Any) -> Self:
        """The same column with some fields changed: `YEAR.but(meaning="The year of delivery.")`."""
        return replace(self, **changes)


number = partial(ResultColumn, pl.Float64())
integer = partial(ResultColumn, pl.Int64())
text = partial(ResultColumn, pl.String())
boolean = partial(ResultColumn, pl.Boolean())
time = partial(ResultColumn, pl.Datetime("us", "UTC"))
date = partial(ResultColumn, pl.Date())

SCENARIO = text("scenario", "The scenario.")
YEAR = integer("year", "The model year.")
CASE = text("case", "The case collection.", label="Case collection")
RUN_COLUMNS = (SCENARIO, YEAR, CASE)
TIME = time("time", "The start of the hour in UTC, as the case collection dates it.")


class ResultSchema:
    """What a table of results holds. `meaning` says what a row is, and when the table is written."""

    name = ""

    def __init__(self, meaning: str, *columns: ResultColumn) -> None:
        self.meaning = meaning
        self.columns = {column.name: column for column in columns}
        self.__doc__ = "\n".join([meaning, "", *map(_described, columns)])

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def find(self, name: str) -> ResultColumn | None:
        """The column of this name, which may be one of those that a pattern stands for."""
        if name in self.columns:
            return self.columns[name]
        for column in self.columns.values():
            if re.fullmatch(".+".join(map(re.escape, _PLACEHOLDER.split(column.name))), name, re.DOTALL):
                return column
        return None

    def frame(self, rows: Iterable[Mapping[str, Any]]) -> pl.DataFrame:
        """A table from rows that name their cells. A cell that a row leaves out is null."""
        rows = list(rows)
        named = dict.fromkeys(name for row in rows for name in row)
        dtypes = {name: self.declared(name).dtype for name in [*self._required(), *named]}
        return self.conform(pl.DataFrame(rows, schema=dtypes))

    def conform(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The frame with this schema's order and types. Raises `SchemaError` unless it has its columns."""
        return pl.DataFrame([frame[name].cast(dtype) for name, dtype in self.dtypes(frame.schema).items()])

    def dtypes(self, given: Mapping[str, pl.DataType]) -> pl.Schema:
        """The order and types in which a table with the `given` columns is stored."""
        if missing := [name for name in self._required() if name not in given]:
            raise SchemaError(f"the table '{self.name}' lacks {', '.join(missing)}")
        declared = {name: self.declared(name) for name in given}
        for name, column in declared.items():
            if not _widens(given[name], column.dtype):
                raise SchemaError(f"'{name}' in the table '{self.name}' is {given[name]}, not {column.dtype}")
        order = list(self.columns)
        names = sorted(given, key=lambda name: order.index(declared[name].name))
        return pl.Schema({name: declared[name].dtype for name in names})

    def _required(self) -> list[str]:
        return [name for name, column in self.columns.items() if not (column.optional or column.is_pattern)]

    def declared(self, name: str) -> ResultColumn:
        """As `find`, but raises `SchemaError` if there is no such column."""
        if (column := self.find(name)) is None:
            raise SchemaError(f"the schema of the table '{self.name}' has no column '{name}'")
        return column


class ResultTable(ResultSchema):
    """A table, as an attribute of a `Results` class: on the class it is the schema, on results the frame."""

    @overload
    def __get__(self, results: None, owner: type) -> Self: ...
    @overload
    def __get__(self, results: "Results", owner: type) -> pl.DataFrame: ...
    def __get__(self, results: "Results | None", owner: type) -> Self | pl.DataFrame:
        return self if results is None else results.__getattr__(self.name)


class HourlyTable(ResultSchema):
    """An hourly table, as the attribute `hourly_NAME` of a `Results` class. On results it is a lazy frame."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name.removeprefix("hourly_")

    @overload
    def __get__(self, results: None, owner: type) -> Self: ...
    @overload
    def __get__(self, results: "Results", owner: type) -> pl.LazyFrame: ...
    def __get__(self, results: "Results | None", owner: type) -> Self | pl.LazyFrame:
        if results is None:
            return self
        if self.name not in results.manifest["hourly"]:
            raise AttributeError(self.name)  # `Results.__getattr__` words it
        return results.scan_hourly(self.name)


def schemas_of(results_class: type, kind: type[ResultSchema] = ResultTable) -> dict[str, ResultSchema]:
    """The tables of one kind that a `Results` class declares or inherits, by name."""
    attributes = (value for owner in reversed(results_class.__mro__) for value in vars(owner).values())
    return {schema.name: schema for schema in attributes if isinstance(schema, kind)}


def _described(column: ResultColumn) -> str:
    return f"{column.name}{f' ({column.unit})' if column.unit else ''}: {column.meaning}"


def _widens(given: pl.DataType, wanted: pl.DataType) -> bool:
    """Whether a cast keeps every value. A frame with no rows, or only whole numbers, needs one."""
    if given.is_integer():
        return wanted.is_numeric()
    return given == pl.Null or (wanted == pl.String if given == pl.Enum else given == wanted)
