"""What the user chose for an import: its settings, each checked as it is asked for, and the study."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from boundary_model.faults import InputError, refusal, unknown
from boundary_model.study.reader import StudyReader
from boundary_model.study.study import StudyLike
from boundary_model.tables import name_key


@dataclass(frozen=True)
class Choices:
    values: Mapping[str, object]
    folder: StudyLike = None

    @cached_property
    def study(self) -> StudyReader:
        study = StudyReader(self.folder)
        study.findings.raise_faults()
        return study

    def in_study(self, column: str, name: str) -> str | None:
        """The study's spelling of a zone, a boundary or a technology, or None if it has no such thing."""
        return self.study.inputs.names[column].find(name)

    @property
    def zones(self) -> list[str]:
        """The home market's."""
        return [row["zone"] for row in self.study.inputs.tables["zones"] if row["market"] is None]

    def text(self, key: str) -> str | None:
        value = self.values.get(key)
        if isinstance(value, list | dict | bool):
            raise wrong(key, "one name is wanted")
        return None if value is None else str(value).strip()

    def one_of(self, key: str, valid: Iterable[str]) -> str | None:
        text, names = self.text(key), {_loose(name): name for name in valid}
        if text is not None and _loose(text) not in names:
            raise wrong(key, unknown(key, text, names.values()))
        return None if text is None else names[_loose(text)]

    def some_of(self, key: str, valid: Iterable[str]) -> list[str] | None:
        value, names = self.values.get(key), list(valid)
        if value is None:
            return None
        items = value if isinstance(value, list | tuple) else re.split("[|,]", str(value))
        return [name for item in items if (name := Choices({key: item}).one_of(key, names))]

    def file_name(self, key: str, default: str) -> str:
        name = self.text(key) or default
        if not re.fullmatch(r"\w[\w .-]{0,99}", name):
            raise wrong(key, f"'{name}' cannot name a file; use letters, digits, '_' and '-'")
        return name

    def number(self, key: str, lowest: float, highest: float) -> float | None:
        value = self.values.get(key)
        if value is None:
            return None
        if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
            raise wrong(key, f"'{value}' is not a number")
        if not lowest <= value <= highest:
            raise wrong(key, f"{value:g} is not between {lowest:g} and {highest:g}")
        return float(value)

    def year(self, key: str) -> int | None:
        year = self.number(key, 1900, 2200)
        if year and not year.is_integer():
            raise wrong(key, "a whole year is wanted")
        return None if year is None else int(year)

    def day(self, key: str) -> date | None:
        text = self.text(key)
        try:
            day = None if text is None else date.fromisoformat(text)
        except ValueError:
            raise wrong(key, f"'{text}' is not a date such as 2023-04-01") from None
        if day and not 1990 <= day.year <= 2200:
            raise wrong(key, f"{day} is not between 1990 and 2200")
        return day

    def mapping(self, key: str) -> dict[str, str | None]:
        """Names by name key. A null says that the name is to be left out."""
        value = self.values.get(key)
        if value is None:
            return {}
        if not isinstance(value, Mapping) or any(isinstance(item, list | dict) for item in value.values()):
            raise wrong(key, f"pairs of names are wanted, as in --set '{key}={{theirs: yours}}'")
        return {name_key(str(old)): None if new is None else str(new).strip() for old, new in value.items()}


def wrong(key: str, message: str) -> InputError:
    return refusal(f"--set {key}", message)


def _loose(name: str) -> str:
    return name_key(name.replace("_", " "))
