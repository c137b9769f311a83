"""The plot of docs/validation.md, which test_validation.py draws."""

from pathlib import Path

import matplotlib.dates as dates
import matplotlib.pyplot as plt

from boundary_model import BackcastResults

_MODEL = "#c8501e"
_OUTTURN = "#9db4c8"


def plot(comparisons: list[BackcastResults], target: Path) -> None:
    """A row for each period: daily cost through time, and day against day."""
    size = 10, 2.1 * len(comparisons)
    figure, axes = plt.subplots(
        len(comparisons), 2, figsize=size, width_ratios=(4, 1), layout="constrained", squeeze=False
    )
    for comparison, (series, scatter) in zip(comparisons, axes, strict=True):
        daily = comparison.daily.filter(quantity="constraint_cost")
        days = daily["date"]
        model = daily["model"] / 1e6
        outturn = daily["outturn"] / 1e6
        series.fill_between(days, outturn, step="mid", color=_OUTTURN, linewidth=0, label="Outturn (NESO)")
        series.step(days, model, where="mid", color=_MODEL, linewidth=0.8, label="Model")
        series.set_title(f"{days[0]:%d %B %Y} to {days[-1]:%d %B %Y}", loc="left", fontsize=10)
        series.set(ylabel="Thermal cost, £m a day", xmargin=0)
        series.xaxis.set_major_locator(dates.MonthLocator())
        series.xaxis.set_major_formatter(dates.DateFormatter("%b"))
        scatter.axline((0, 0), slope=1, color=_OUTTURN, linewidth=0.8)
        scatter.scatter(outturn, model, s=5, color=_MODEL)
        scatter.set(xlabel="Outturn, £m", ylabel="Model, £m")
        for panel in (series, scatter):
            panel.spines[["top", "right"]].set_visible(False)
    axes[0, 0].legend(frameon=False, loc="upper center", ncols=2)
    figure.savefig(target, dpi=90)
