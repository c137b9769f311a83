"""The words for years that are interpolated, and for the decisions that rest on them."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

from boundary_model.report.style import in_words


def years_text(years: Iterable[int]) -> str:
    """Years as ranges, the way `--year` takes them: `2031-2034, 2036`."""
    runs = groupby(enumerate(sorted(set(years))), lambda pair: pair[1] - pair[0])
    ranges = ([year for _, year in run] for _, run in runs)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in ranges)


def gap_warnings(decision: str, gap_years: Mapping[str, Sequence[int]]) -> list[str]:
    """A warning for each set of unmodelled years, which names the candidates whose `decision` rests on it."""
    names: dict[str, list[str]] = {}
    for name, years in gap_years.items():
        if years:
            names.setdefault(years_text(years), []).append(name)
    return [
        f"The {decision} for {in_words(each)} rests on years that are not modelled: {years}. "
        "Model them, and it may change."
        for years, each in names.items()
    ]
