"""The command `reinforce`."""

from pathlib import Path
from typing import TYPE_CHECKING

from boundary_model.cli.options import (
    Cache,
    Cases,
    Out,
    Scenarios,
    Scheduler,
    Set,
    StudyArgument,
    Workers,
    Years,
    chosen,
)

if TYPE_CHECKING:
    from boundary_model.results import Results


def reinforce(
    study: StudyArgument = None,
    out: Out = Path("results-reinforce"),
    scenario: Scenarios = None,
    year: Years = None,
    case: Cases = None,
    settings: Set = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    cache: Cache = None,
) -> None:
    """Decide which reinforcements to build and when, by least-worst regret."""
    from boundary_model.cli.terminal import progress_bar
    from boundary_model.jobs.reinforce import reinforce as assess

    runs = chosen(scenario, year, case, settings)
    with progress_bar() as progress:
        results = assess(
            study, out=out, workers=workers, scheduler=scheduler, cache=cache, progress=progress, **runs
        )
    _show(results)


def _show(results: "Results") -> None:
    from boundary_model.cli.terminal import say, show_ending, show_table
    from boundary_model.results.units import money

    currency, paths = results.manifest["currency"], results.paths

    def amount(figure: float | None) -> str:
        return "" if figure is None else money(figure, currency)

    def best_years(option: str) -> str:
        return " ".join(str(year or "----") for year in paths.filter(option=option)["year"])

    say(f"Study: {results.manifest['study']}")
    say(f"Best years are for: {', '.join(results.manifest['scenarios'])}")
    show_table(
        ("Option", "Advice", "Best years", "Worst regret: proceed", "Worst regret: delay"),
        (
            (
                row["option"],
                row["recommendation"],
                best_years(row["option"]),
                amount(row["worst_regret_proceed"]),
                amount(row["worst_regret_delay"]),
            )
            for row in results.recommendations.iter_rows(named=True)
        ),
        text_columns=3,
    )
    show_table(
        ("Best path in", "Saving", "Capital", "Net present value"),
        ((scenario, *map(amount, figures)) for scenario, *figures in results.path_values.rows()),
    )
    show_ending(results, results.manifest["warnings"], "manifest.json")
