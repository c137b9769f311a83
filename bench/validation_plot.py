"""The plot of docs/validation.md: python -m bench.history.plot docs/validation.png OUT..."""

import sys
from pathlib import Path

import matplotlib.dates as dates
import matplotlib.pyplot as plt

from boundary_model import open_results

_MODEL = "#c8501e"
_OUTTURN = "#9db4c8"


def plot(folders: list[Path], target: Path) -> None:
    """A row for each output folder of bench/backcast.py: daily cost through time, and day against day."""
    size = 10, 2.1 * len(folders)
    figure, axes = plt.subplots(
        len(folders), 2, figsize=size, width_ratios=(4, 1), layout="constrained", squeeze=False
    )
    for folder, (series, scatter) in zip(folders, axes, strict=True):
        daily = open_results(folder / "comparison").daily.filter(quantity="constraint_cost")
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


if __name__ == "__main__":
    plot([Path(folder) for folder in sys.argv[2:]], Path(sys.argv[1]))
