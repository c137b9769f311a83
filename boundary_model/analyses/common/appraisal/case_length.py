"""What an appraisal tells its reader about case collections that are not a year long."""

from collections.abc import Mapping

from boundary_model.report.style import counted
from boundary_model.system.clock import HOURS_IN_A_YEAR, is_one_year


def unscaled_warnings(case_hours: Mapping[str, int]) -> list[str]:
    """A warning for each collection whose hours are taken for a year as they are."""
    return [
        f"{_length(name, hours)}, but is counted as a whole year and set against a whole year's capital. "
        f"Yearly costs and savings are {_share(hours)} of a year's, so the answer may be wrong. "
        "Use a whole year, or the setting `scale_to_year: true`."
        for name, hours in case_hours.items()
        if not is_one_year(hours)
    ]


def scaled_caveats(case_hours: Mapping[str, int]) -> list[str]:
    """A caveat for each collection that is scaled to a year."""
    return [
        f"{_length(name, hours)}, and is scaled to a year by {HOURS_IN_A_YEAR:,} / {hours:,}. "
        "That holds only as far as its hours are typical."
        for name, hours in case_hours.items()
        if not is_one_year(hours)
    ]


def _length(name: str, hours: int) -> str:
    return f"Case collection {name} has {counted(hours, 'hour')}"


def _share(hours: int) -> str:
    percent = 100 * hours / HOURS_IN_A_YEAR
    return f"about {percent:.2g}%" if percent < 10 else f"about {percent:,.0f}%"
