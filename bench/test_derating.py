"""30 weather years × 100 outage draws on two cores: pytest bench/test_derating.py"""

import os
from pathlib import Path

import pytest

import boundary_model
from bench.processes import measure

ROOT = Path(__file__).parent.parent
WEATHER_YEARS = int(os.environ.get("DERATE_WEATHER_YEARS", 30))
DRAWS = int(os.environ.get("DERATE_DRAWS", 100))


def derate(scenario, out, weather_years, draws, firm_capacity):
    settings = {"synthetic_years": weather_years - 1, "samples": draws, "firm_capacity": firm_capacity}
    flags = [part for pair in settings.items() for part in ("--set", "{}={}".format(*pair))]
    choice = ["--scenario", scenario, "--year", 2030, "--set", "sensitivities=false", "--workers", 2]
    return measure(["-m", "boundary_model", "derate", ROOT, *choice, *flags, "--out", out], cores=2)


@pytest.mark.parametrize("firm_capacity", [False, True], ids=["factors", "with_firm_capacity"])
@pytest.mark.parametrize("scenario", ["holistic_transition", "with_neighbours"])
def test_derating(benchmark, finding, tmp_path, scenario, firm_capacity):
    """The whole command: drawing the weather, solving for the shift, measuring, and the page."""
    derate(scenario, tmp_path / "compile", 2, 2, False)
    out = tmp_path / "out"
    run = benchmark.pedantic(derate, (scenario, out, WEATHER_YEARS, DRAWS, firm_capacity), rounds=1)
    results = boundary_model.open_results(out)
    risk = results.adequacy.row(0, named=True)
    factors = results.market_derating.to_dicts()
    finding(
        f"{scenario} 2030, {WEATHER_YEARS} weather years × {DRAWS} draws, firm capacity {firm_capacity}: "
        f"{run.seconds:.0f} s, {run.peak_mb:.0f} MB. LOLE {risk['lole_hours']:.2f} ± "
        f"{risk['lole_standard_error']:.2f} h at {risk['demand_shift_mw']:+,.0f} MW. "
        + ", ".join(map("{market} {derating_factor:.1%} ± {standard_error:.1%}".format_map, factors))
    )
    assert risk["samples"] == WEATHER_YEARS * DRAWS
    assert results.derating["derating_factor"].null_count() == 0
