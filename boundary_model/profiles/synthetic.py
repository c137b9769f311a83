"""Years of profiles at a study's sites, from the weather generator."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from boundary_model.faults import Findings, refusal
from boundary_model.profiles.collection import Profiles, fit_scale_factors, gathered, load_factors
from boundary_model.profiles.generator import draw_year, long_run_weather
from boundary_model.profiles.hours import Hours, checked_year, hours_of_year
from boundary_model.profiles.neighbours import Neighbour, neighbour_profiles, read_neighbours
from boundary_model.profiles.settings import SiteSettings
from boundary_model.profiles.sites import Sites, read_sites


@dataclass(frozen=True)
class SyntheticWeather:
    """All that the weather generator needs of a study, so that a worker can draw years without its files."""

    sites: Sites
    neighbours: list[Neighbour]
    hours: Hours
    seed: int
    decimals: int
    findings: Findings

    def draw(self, samples: Iterable[int]) -> Iterator[Profiles]:
        """A year of profiles for each sample number, drawn as it is needed.

        A load factor that cannot be met raises InputError at once.
        """
        sites = self.sites
        long_run = long_run_weather(sites.wind_places, sites.sun_places)
        factors = fit_scale_factors(sites.profiles, long_run, self.findings)

        def one_year(sample: int) -> Profiles:
            drawn = draw_year(self.seed, sample, self.hours, sites.wind_places, sites.sun_places)
            columns = (
                {"demand": drawn.demand} | load_factors(sites.profiles, drawn.weather, factors) | drawn.prices
            )
            abroad = neighbour_profiles(self.neighbours, drawn.weather, drawn.national, long_run)
            return gathered(self.hours, columns, abroad, sites, factors, self.decimals, self.findings)

        return map(one_year, samples)


def read_synthetic_weather(inputs: Path, seed: int, year: int, settings: SiteSettings) -> SyntheticWeather:
    """The generator for the sites and neighbours in a study's `inputs` folder, on the calendar of `year`."""
    if seed < 0:
        raise refusal("--seed", "the seed must be zero or more")
    hours = hours_of_year(checked_year(year))
    findings = Findings()
    sites = read_sites(inputs, settings.turbines, findings)
    neighbours = read_neighbours(inputs, sites, findings)
    return SyntheticWeather(sites, neighbours, hours, seed, settings.decimals, findings)
