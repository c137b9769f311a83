"""The load factor that the weather implies, for each of the GB study's profiles of existing farms."""

from pathlib import Path

import numpy as np
import polars as pl
from scipy.stats import rankdata

from bench.history.period import Period
from boundary_model import weather_profiles
from boundary_model.faults import Findings
from boundary_model.profiles.interpolation import weights
from boundary_model.study.locate import bundled_study
from boundary_model.tables import read_series

# Sites of PyPSA-GB's simulation of 2020, at their approximate latitude and longitude.
_SIMULATED = {
    "Dounreay Trì Floating Wind Demonstration": (58.65, -3.85),
    "Moray Firth 2 (West)": (58.10, -3.05),
    "Kincardine Offshore Windfarm": (57.00, -1.85),
    "Inch Cape": (56.50, -2.20),
    "Forth of Firth (Methil)": (56.16, -3.01),
    "Dogger Bank A & B (was Creyke Beck A & B)": (54.80, 1.85),
    "Hornsea 2 - Optimus and Breesea": (53.95, 1.55),
    "Triton Knoll": (53.48, 0.84),
    "East Anglia 3 (EA 3)": (52.65, 2.85),
}
_SIMULATED_YEAR = 2020


def load_factors(data: Path, period: Period, embedded: np.ndarray) -> dict[str, np.ndarray]:
    """By profile. `embedded` is NESO's load factor for embedded farms, which is before curtailment."""
    files = sorted((data / "weather").glob("*_Wind.csv*"))
    measured = period.aligned(weather_profiles(files, bundled_study(), settings={"prices": False}).hourly)
    early = (period.days.dt.year() == _SIMULATED_YEAR).to_numpy()
    fallback = "simulated offshore output and embedded wind, mapped onto each zone's usual spread"
    period.report("wind speeds", early, fallback)
    simulated = _simulated(data, period)
    places = _places()
    factors = {}
    for name in (name for name in measured.columns if "_existing_" in name):
        local = measured[name].to_numpy()
        nearby = (weights(places[name], np.array(list(_SIMULATED.values()))) @ simulated)[0]
        factors[name] = np.concatenate(
            [
                _mapped(nearby[early], embedded[early], local[~early]),
                _mapped(local[~early], embedded[~early], local[~early]),
            ]
        )
    return factors


def _mapped(local: np.ndarray, embedded: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """The weather points are few, so both estimates rank the hours equally. The values are `usual` ones."""
    rank = rankdata(local / local.std() + embedded / embedded.std())
    return np.interp((rank - 0.5) / len(rank), np.linspace(0, 1, len(usual)), np.sort(usual))


def _simulated(data: Path, period: Period) -> np.ndarray:
    """Site × hour, as a share of each site's highest output."""
    findings = Findings()
    path = data / "weather" / f"wind_offshore_pipeline_{_SIMULATED_YEAR}.csv.gz"
    output = read_series(path, findings, columns=_SIMULATED)
    findings.raise_faults()
    return period.aligned(output).select(pl.col(*_SIMULATED) / pl.col(*_SIMULATED).max()).to_numpy().T


def _places() -> dict[str, np.ndarray]:
    """The middle of each profile's farms."""
    sites = pl.read_csv(bundled_study() / "inputs" / "wind_sites.csv")
    middle = pl.col("latitude", "longitude").dot("capacity_mw") / pl.sum("capacity_mw")
    return {name: np.array([place]) for name, *place in sites.group_by("profile").agg(middle).rows()}
