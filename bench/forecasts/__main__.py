"""Show the GB study beside NESO's forecasts, and measure the causes of each large difference.

    python -m bench.forecasts DATA/gb [--write] [--cache DIR] [--block-hours N]

--write replaces the tables in docs/forecasts.md, which says how to read them.
"""

import argparse
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from bench.forecasts import figures, swaps
from bench.forecasts.figures import Figure
from bench.forecasts.runs import Runs, Swap
from boundary_model import Study

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs" / "forecasts.md"
# A difference needs explaining beyond this share of NESO's figure.
TOLERANCE = 0.25


class Cause(NamedTuple):
    """A column of a table: the study after some swaps. With a `sign`, only where it is off that way."""

    heading: str
    swaps: tuple[Swap, ...]
    sign: int = 0

    def bears_on(self, difference: float) -> bool:
        return self.sign == 0 or self.sign * difference > TOLERANCE


def cells(figure: Figure, causes: list[Cause], runs: Runs, digits: int) -> list[str]:
    """A row of a table. A large difference is in bold."""
    value = figure.measure(runs)
    difference = figure.difference(value)
    shown = f"{difference:+.0%}".replace("-", "−") if round(difference, 2) else "0%"
    ends = dict.fromkeys(f"{end:.{digits}f}" for end in (figure.low, figure.high))
    after = [
        f"{figure.measure(runs.swapped(*cause.swaps)):.{digits}f}" if cause.bears_on(difference) else ""
        for cause in causes
    ]
    shown = f"**{shown}**" if abs(difference) > TOLERANCE else shown
    return [figure.name, " to ".join(ends), f"{value:.{digits}f}", shown, *after]


def table(unit: str, rows: Iterable[Figure], causes: list[Cause], runs: Runs) -> str:
    heading = [unit, "Published", "Study", "Difference", *(cause.heading for cause in causes)]
    body = [cells(figure, causes, runs, digits=2 if unit == "£bn" else 1) for figure in rows]
    lines = [f"| {' | '.join(row)} |" for row in [heading, *body]]
    lines.insert(1, "|---" * len(heading) + "|")
    return "\n".join(lines)


def comparisons(runs: Runs) -> dict[str, tuple[str, Iterable[Figure], list[Cause]]]:
    """Each table's unit, figures and causes, by the name that marks its place on the page."""
    flows = Cause("NESO's flows", (swaps.neso_flows,))
    return {
        "costs": ("£bn", figures.clean_power_costs(runs.data), [flows]),
        "flows": ("GW", figures.flows(runs), [flows]),
        "regions": (
            "TWh",
            figures.clean_power_regions(runs.data),
            [
                flows,
                Cause("ETYS 2024, full capability", (swaps.etys_2024, swaps.full_capability)),
                Cause("One wind bid", (swaps.one_wind_bid,)),
                Cause("NESO's flows, southern outages", (swaps.neso_flows, swaps.southern_outages)),
            ],
        ),
        "fuels": (
            "TWh",
            figures.clean_power_fuels(runs.data),
            [
                Cause("Free links", (swaps.free_links,)),
                Cause("Stores still", (swaps.stores_still,)),
                Cause("Surplus used", (swaps.surplus_used,)),
                Cause("One foreign price", (swaps.one_foreign_price,)),
                Cause("NESO's flows, southern outages", (swaps.neso_flows, swaps.southern_outages)),
            ],
        ),
        "projection": (
            "£bn",
            figures.projection(runs.data),
            [
                flows._replace(sign=-1),
                Cause("And ETYS 2024", (swaps.etys_2024, swaps.neso_flows), sign=-1),
                Cause("No reverse limits", (swaps.no_reverse_limits,), sign=1),
                Cause("And full capability", (swaps.no_reverse_limits, swaps.full_capability), sign=1),
            ],
        ),
        "months": (
            "£bn",
            figures.months_ahead(runs.data),
            [flows, Cause("Works late", (swaps.works_late,)), Cause("Dearer gas", (swaps.dearer_gas,))],
        ),
        "outturn": ("TWh", figures.wind_bids(runs.data), [flows]),
    }


def with_table(page: str, name: str, text: str) -> str:
    """The page, with `text` in place of the table that follows the comment `<!-- name -->`."""
    page, found = re.subn(rf"(<!-- {name} -->\n\n)(\|.*\n)+", lambda match: f"{match[1]}{text}\n", page)
    if found != 1:
        raise SystemExit(f"{PAGE.name} needs one table after the comment <!-- {name} -->, and has {found}")
    return page


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder of published GB data")
    parser.add_argument("--write", action="store_true", help="replace the page's tables")
    parser.add_argument("--cache", type=Path, help="keep finished runs here")
    parser.add_argument("--block-hours", type=int, default=3, help="the hours in a step")
    arguments = parser.parse_args()
    if not (arguments.data / "forecasts").is_dir():
        parser.error(f"{arguments.data} has no folder forecasts")
    settings = {"block_hours": arguments.block_hours, "hourly_units": False}
    options = {"cache": arguments.cache, "workers": 1, "settings": settings}
    runs = Runs(Study.read(ROOT), arguments.data, options)
    for name, comparison in comparisons(runs).items():
        text = table(*comparison, runs)
        print(f"{name}\n\n{text}\n", flush=True)
        if arguments.write:
            PAGE.write_text(with_table(PAGE.read_text("utf-8"), name, text), "utf-8")


if __name__ == "__main__":
    main()
