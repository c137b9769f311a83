"""The command `reinforce`."""

from typing import TYPE_CHECKING

from boundary_model.analyses.common.appraisal.command import appraisal_command

if TYPE_CHECKING:
    from boundary_model.results import Results


def _show(results: "Results") -> None:
    from boundary_model.cli.terminal import say, show_table
    from boundary_model.results.units import money

    currency, paths = results.manifest["currency"], results.paths

    def amount(figure: float | None) -> str:
        return "" if figure is None else money(figure, currency)

    def best_years(option: str) -> str:
        return " ".join(str(year or "never") for year in paths.filter(option=option)["year"])

    say(f"Best years are for: {', '.join(results.manifest['scenarios'])}")
    show_table(
        ("Option", "Recommendation", "Best years", "Worst regret: proceed", "Worst regret: wait"),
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


reinforce = appraisal_command(
    "reinforce", "Decide which reinforcements to build and when, by least-worst regret.", _show
)
