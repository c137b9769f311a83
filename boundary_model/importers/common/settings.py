"""The types and groups of settings that several kinds of import have in common."""

import re
from collections.abc import Collection, Iterable, Mapping
from datetime import date
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from boundary_model.faults import InputError, refusal, unknown
from boundary_model.system.setting_types import Number, Whole
from boundary_model.tables import ReadOptions, name_key
from boundary_model.tables.names import label_key


def bad_setting(key: str, message: str) -> InputError:
    """The error for a setting that does not fit the files or the study."""
    return refusal(f"--set {key}", message)


def chosen_from(valid: Iterable[str], key: str, given: Iterable[str]) -> list[str]:
    """The names that the setting `key` gives, spelt as the valid ones are. Raises InputError."""
    options = list(valid)
    try:
        return [_spelt_as(options, key, text) for text in given]
    except ValueError as error:
        raise bad_setting(key, str(error)) from None


def among(valid: Collection[str], what: str) -> AfterValidator:
    """The check that a name is one of the valid ones, which are each a `what`."""
    return AfterValidator(lambda text: _spelt_as(valid, what, text))


def _spelt_as(valid: Collection[str], what: str, text: str) -> str:
    """The valid name that the text stands for. Letter case does not count, and `_` is a space."""
    names = {name_key(name.replace("_", " ")): name for name in valid}
    if found := names.get(name_key(text.replace("_", " "))):
        return found
    raise ValueError(unknown(what, text, valid))


def _one_name(value: Any) -> str:
    if isinstance(value, list | dict | bool):
        raise ValueError("one name is wanted")
    return str(value).strip()


def _split(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else re.split("[|,]", str(value))


def _pairs(value: Any) -> Any:
    if not isinstance(value, Mapping):
        raise ValueError("pairs are wanted, written as {name: value, name: value}")
    return value


def _file_stem(name: str) -> str:
    if not re.fullmatch(r"\w[\w .-]{0,99}", name):
        raise ValueError("it cannot name a file; use letters, digits, '_' and '-'")
    return name


def _day(value: Any) -> date:
    try:
        return date.fromisoformat(_one_name(value))
    except ValueError:
        raise ValueError("it is not a date such as 2023-04-01") from None


Name = Annotated[str, BeforeValidator(_one_name)]
NameKey = Annotated[Name, AfterValidator(name_key)]
Label = Annotated[Name, AfterValidator(label_key)]
SEVERAL = BeforeValidator(_split)  # a list, or names joined by `|` or commas
Keywords = Annotated[tuple[Name, ...], SEVERAL]
PAIRS = BeforeValidator(_pairs)
# The user's name for each of the publisher's. None leaves it out.
Renaming = Annotated[dict[NameKey, Name | None], PAIRS]
FileStem = Annotated[Name, AfterValidator(_file_stem)]
Day = Annotated[date, Field(ge=date(1990, 1, 1), le=date(2200, 12, 31)), BeforeValidator(_day)]
Year = Annotated[Whole, Field(ge=1900, le=2200)]
ExchangeRate = Annotated[Number, Field(ge=1e-6, le=1e6)]


class TrackSettings(ReadOptions):
    """The settings of an import that writes tracks."""

    name: FileStem | None = Field(
        None, description="The track's name, or for FES the part before the pathway."
    )

    def track_file(self, kind: str, default: str) -> str:
        """Where the track lies in a study. `kind` is its folder, such as `plants`."""
        return f"tracks/{kind}/{self.name or default}.csv"


class ScenarioSettings(TrackSettings):
    """The settings of an import that consults the study's own tracks."""

    scenario: Name | None = Field(
        None,
        description="The scenario whose tracks and profiles are consulted. Unless given, one named like the "
        "pathway, else the first.",
    )


class PeriodSettings(ReadOptions):
    """The settings of an import that can be cut to a period."""

    start: Day | None = Field(None, description="The first day, in UTC. Unless given, that of the files.")
    end: Day | None = Field(None, description="The last day, in UTC. Unless given, that of the files.")


class ProfileSettings(PeriodSettings, TrackSettings):
    """The settings of an import that writes a track and the hourly profiles that multiply it."""

    case: FileStem | None = Field(
        None, description="The case collection. Unless given, the period's years, as `2023` or `2020_2021`."
    )


class MarketSettings(ReadOptions):
    """The settings of an import that names foreign markets."""

    markets: Annotated[dict[Label, Name | None], PAIRS] = Field(
        {},
        description="The market of a country or a link, where it is not the usual two-letter code, as "
        "`{Norway: NO2, Spain: null}` or `{SENECA: NL}`.",
    )
