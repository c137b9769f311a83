"""The runs that answer NESO's forecasts: a pathway and a year of the GB study, on NESO's network."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, NamedTuple

import polars as pl

import boundary_model
from boundary_model import Results, Study

HOLISTIC = "holistic_transition"
ELECTRIC = "electric_engagement"
FIRST_YEAR = 2025
SCENARIO = "compared"


class Case(NamedTuple):
    """What one of NESO's figures assumes.

    ETYS 2024 gives the same capabilities for Clean Power 2030 as for its own pathways, so it stands for the
    recommended network. ETYS 2025, in which East Anglia's works arrive in 2031, stands for the expected one.
    """

    pathway: str
    year: int
    network: Literal["expected", "recommended", "today's"]
    clean_power: bool = False


def with_capabilities(study: Study, scenario: str, year: int) -> Study:
    """The study, with the capabilities that `scenario` has in `year` as those of `SCENARIO` in every year."""
    rows = study.table("capabilities", scenario=scenario, year=year)
    return study.with_table("capabilities", rows.with_columns(year=pl.lit(FIRST_YEAR)))


def study_for(study: Study, case: Case) -> Study:
    """The study, with the case as its scenario `SCENARIO`."""
    tracks = {"boundaries": ["etys_2024", case.pathway]} if case.network == "recommended" else {}
    study = study.with_scenario(SCENARIO, extends=case.pathway, tracks=tracks)
    return with_capabilities(study, SCENARIO, FIRST_YEAR) if case.network == "today's" else study


Swap = Callable[[Study, Case, "Runs"], Study]


@dataclass(frozen=True)
class Runs:
    """The study's results for any case, after any swaps of its inputs. Each is solved once."""

    study: Study
    data: Path
    options: dict[str, Any]
    swaps: tuple[Swap, ...] = ()
    solved: dict[tuple[Case, tuple[Swap, ...]], Results] = field(default_factory=dict)

    def swapped(self, *swaps: Swap) -> "Runs":
        return replace(self, swaps=swaps)

    def __getitem__(self, case: Case) -> Results:
        if (case, self.swaps) not in self.solved:
            study = study_for(self.study, case)
            for swap in self.swaps:
                study = swap(study, case, self.swapped())
            results = boundary_model.run(study, scenarios=SCENARIO, years=case.year, **self.options)
            self.solved[case, self.swaps] = results
        return self.solved[case, self.swaps]

    def flow_mw(self, case: Case, boundary: str) -> float:
        """The 95th percentile of the market's flow across a boundary."""
        hourly = self[case].hourly("boundaries", boundary=boundary, direction="defined")
        return float(hourly.select(pl.col("market_flow_mw").quantile(0.95)).item())

    def published_flow_mw(self, case: Case, boundary: str) -> float:
        """The same in ETYS 2024, which has the fleets of FES 2024 and of Clean Power 2030."""
        published = json.loads((self.data / "boundaries/etys_capabilities.json").read_text())["boundaries"]
        (series,) = (series for name, series in published.items() if name.rstrip("FI") == boundary)
        if case.clean_power:
            flows = series["cp30"]["Further Flex & Renewables"]
        else:
            flows = series["fes24"][case.pathway.replace("_", " ").title()]
        return float(flows["95pc"][str(case.year)])
