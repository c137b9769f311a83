"""A study of one period, gathered row by row and then written."""

from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
import yaml

from bench.history.period import Period
from boundary_model.tables import write_table

NAME = "history"
_SIZES = {
    "boundaries": ("thermal_mw", "thermal_profile"),
    "demand": ("peak_mw", "profile"),
    "plants": ("capacity_mw", "profile"),
}


@dataclass
class Draft:
    """The tracks and profiles of a period's study, before they are written.

    All that changes within the period, capacity too, is a profile. So one model year can span New Year.
    """

    period: Period
    tracks: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    profiles: dict[str, np.ndarray] = field(default_factory=dict)

    def add(self, track: str, **row: Any) -> None:
        self.tracks.setdefault(track, []).append({**row, "year": self.period.start.year})

    def shaped(self, name: str, values: np.ndarray) -> tuple[float, str]:
        """Store values as a profile. Returns the figure that it multiplies, and its name."""
        peak = float(np.ceil(np.abs(values[self.period.chosen]).max())) or 1.0
        self.profiles[name] = values / peak
        return peak, name

    def add_plant(
        self, name: str, zone: str, technology: str, available_mw: np.ndarray, **terms: Any
    ) -> None:
        peak_mw, profile = self.shaped(f"plant_{name}", available_mw)
        self.add(
            "plants",
            plant=name,
            zone=zone,
            technology=technology,
            capacity_mw=peak_mw,
            profile=profile,
            **terms,
        )

    def hourly_mw(self, track: str, column: str, among: Collection[str], **only: str) -> np.ndarray:
        """The sum of the rows so far whose `column` is one of these."""
        size, profile = _SIZES[track]
        rows = (row for row in self.tracks[track] if row[column] in among and only.items() <= row.items())
        nothing = np.zeros(len(self.period.time))
        return sum((row[size] * self.profiles[row[profile]] for row in rows), nothing)

    def write(self, folder: Path, inputs: dict[str, pl.DataFrame], settings: dict[str, Any]) -> None:
        period = self.period
        case = folder / "case_collections" / NAME
        for name, table in inputs.items():
            write_table(table, folder / "inputs" / f"{name}.csv")
        profiles = {name: values[period.chosen].round(6) for name, values in self.profiles.items()}
        idle = [row for row in self.tracks["plants"] if not profiles[row["profile"]].any()]
        for row in idle:
            del profiles[row["profile"]]
        for kind, every in self.tracks.items():
            rows = [row for row in every if row not in idle]
            write_table(
                pl.DataFrame(rows, infer_schema_length=None), folder / "tracks" / kind / f"{NAME}.csv"
            )
        hourly = pl.DataFrame({"time": period.time.filter(period.chosen), **profiles})
        write_table(hourly, case / "profiles.parquet")
        (case / "README.md").write_text(
            f"Great Britain from {period.start} to {period.end}, from published series.\n", encoding="utf-8"
        )
        scenario = {
            "tracks": dict.fromkeys(self.tracks, NAME),
            "case_collections": [NAME],
            "years": [period.start.year],
        }
        text = yaml.safe_dump({"settings": settings, "scenarios": {NAME: scenario}}, sort_keys=False)
        (folder / "inputs" / "scenarios.yaml").write_text(text, encoding="utf-8")
