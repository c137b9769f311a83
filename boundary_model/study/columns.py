"""The kinds of column that a study's tables are made of."""

from boundary_model.tables import Column, Schema

FIRST_YEAR = 1900
LAST_YEAR = 2200


def name_column(name: str, meaning: str = "") -> Column:
    """A required name."""
    return Column(name, "text", meaning, required=True)


def amount(name: str, meaning: str, unit: str, required: bool = False) -> Column:
    """A size that cannot be negative."""
    return Column(name, "number", meaning, unit, required, minimum=0, maximum=1e9)


def share(name: str, meaning: str, default: float) -> Column:
    """A fraction from 0 to 1."""
    return Column(name, "number", meaning, "fraction", default=default, minimum=0, maximum=1)


def per_mwh(name: str, meaning: str, default: float | None = None, required: bool = False) -> Column:
    """A price, which may be negative."""
    return Column(name, "number", meaning, "money/MWh", required, default, minimum=-1e7, maximum=1e7)


def charge(name: str, meaning: str, unit: str, default: float | None) -> Column:
    """A cost, which cannot be negative."""
    return Column(name, "number", meaning, unit, default=default, minimum=0, maximum=1e7)


def hours(name: str, meaning: str, default: float) -> Column:
    """A duration of up to a week."""
    return Column(name, "number", meaning, "hours", default=default, minimum=0, maximum=168)


def multiplier(name: str, meaning: str) -> Column:
    """A factor on the SRMC."""
    return Column(name, "number", meaning, "fraction", default=1, minimum=-20, maximum=20)


def profile(name: str, meaning: str) -> Column:
    """The name of a profile."""
    return Column(name, "text", f"{meaning} Blank is 1 in every hour.")


def table(key: tuple[str, ...], *columns: Column) -> Schema:
    """A schema of these columns and `notes`, in which no two rows share the key."""
    return Schema((*columns, Column("notes", "text", "Free text, which the model ignores.")), key)


YEAR = Column(
    "year",
    "integer",
    "The year from which the row holds.",
    required=True,
    minimum=FIRST_YEAR,
    maximum=LAST_YEAR,
)
ZONE = name_column("zone", "The zone where it connects.")
