"""Case collections: the hours of a run, and named profiles over them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import polars as pl

from boundary_model.faults import Findings
from boundary_model.system import Floats
from boundary_model.tables import in_any_case, list_tables, name_key, read_series


@dataclass(frozen=True)
class Profile:
    """A named series of values, one for each hour of a case collection."""

    name: str
    file: str
    values: Floats

    @cached_property
    def span(self) -> tuple[float, float]:
        """The lowest and the highest value."""
        return float(self.values.min()), float(self.values.max())


@dataclass(frozen=True)
class Case:
    """A case collection: a run's hours, and the profiles over them."""

    name: str
    start: np.datetime64
    hours: int
    profiles: dict[str, Profile]  # by name key
    description: str = ""

    def time_of(self, hour: int) -> str:
        """The start of an hour, counted from 0, as ISO text."""
        return f"{(self.start + np.timedelta64(hour, 'h')).astype('datetime64[m]')}Z"


def read_common_profiles(study: Path, findings: Findings) -> dict[Path, pl.DataFrame]:
    """The profiles by month or week that serve every case collection."""
    common = {}
    for path in list_tables(study / "inputs" / "profiles"):
        frame = read_series(path, findings)
        if "time" in frame.columns and frame.height:
            findings.fault(path, "profiles here go by `month` or `week`; hourly ones go in a case collection")
        elif frame.height:
            common[path] = frame
    return common


def read_case(folder: Path, common: dict[Path, pl.DataFrame], findings: Findings) -> Case | None:
    """The folder's case collection, or None if it has a fault. Its profiles outrank common ones."""
    before = len(findings.faults)
    frames = {path: read_series(path, findings) for path in list_tables(folder)}
    hourly = {
        path: frame["time"] for path, frame in frames.items() if "time" in frame.columns and frame.height
    }
    if not hourly:
        if len(findings.faults) == before:
            findings.fault(folder, "no table here has a `time` column, so the case collection has no hours")
        return None
    longest = max(hourly, key=lambda path: len(hourly[path]))
    time = hourly[longest]
    for path, other in hourly.items():
        if not other.equals(time):
            message = f"covers {period_of(other)}, but {longest.name} beside it covers {period_of(time)}"
            findings.fault(path, message, column=", ".join(frames[path].columns[1:4]) or "time")
    if len(findings.faults) > before:
        return None
    profiles = profiles_by_hour(common.items(), time, findings)
    profiles |= profiles_by_hour(frames.items(), time, findings)
    start = time.dt.replace_time_zone(None).to_numpy()[0]
    return Case(folder.name, start, len(time), profiles, _description(folder))


def _description(folder: Path) -> str:
    """The first sentence of the folder's README, which is where synthetic weather says that it is."""
    readme = in_any_case(folder / "README.md")
    lines = readme.read_bytes().decode("utf-8-sig", "replace").splitlines() if readme.is_file() else []
    text = " ".join(line.strip() for line in lines if line.strip() and not line.startswith("#"))
    sentence, stop, _ = text.replace("**", "").partition(". ")
    return (sentence + stop).strip()[:300]


def period_of(time: pl.Series) -> str:
    """The first and last hour, as messages give them."""
    return f"{time[0]:%Y-%m-%dT%H:%MZ} to {time[-1]:%Y-%m-%dT%H:%MZ}"


def profiles_by_hour(
    frames: Iterable[tuple[Path, pl.DataFrame]], time: pl.Series, findings: Findings
) -> dict[str, Profile]:
    """The files' profiles by name key, with those by month or week spread over the hours."""
    row_of_hour = {
        "time": slice(None),
        "month": time.dt.month().to_numpy() - 1,
        "week": (time.dt.ordinal_day().to_numpy() - 1) // 7,
    }
    profiles: dict[str, Profile] = {}
    for path, frame in frames:
        key, *names = frame.columns
        for name in names:
            if twin := profiles.get(name_key(name)):
                findings.fault(path, f"this profile is also in {twin.file}", column=name)
            profiles[name_key(name)] = Profile(name, str(path), frame[name].to_numpy()[row_of_hour[key]])
    return profiles
