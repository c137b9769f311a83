"""Interconnectors: when each was in service, and what it carried."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from boundary_model.system import Floats
from boundary_model.tools.history.draft import Draft
from boundary_model.tools.history.metered import Meters

# A link that is in service reaches its capacity, one way or the other, within a few days.
_IN_SERVICE_HOURS = 5 * 24


def add_links(draft: Draft, meters: Meters, flows_mw: dict[str, Floats] | None) -> None:
    """The links that ran in the period. The market holds them at `flows_mw`, if those are given."""
    for row in draft.today.tracks["interconnectors"]:
        name = row["interconnector"]
        in_service = in_service_mw(meters.mw(name)) / row["import_mw"]
        if not in_service[draft.period.chosen].any():
            continue
        own = {"availability": 1, "profile": draft.profile(f"in_service_{name}", np.minimum(in_service, 1))}
        if flows_mw is not None:
            schedule = np.clip(flows_mw[name] / row["import_mw"], -1, 1)
            own["schedule_profile"] = draft.profile(f"flow_{name}", schedule)
        draft.add("interconnectors", row, **own)


def in_service_mw(flow_mw: Floats) -> Floats:
    """The capacity that the meters show. It dips only for a stretch of days in which no flow reached it."""
    reached_mw = maximum_filter1d(np.abs(flow_mw), _IN_SERVICE_HOURS + 1)
    return -maximum_filter1d(-reached_mw, _IN_SERVICE_HOURS + 1)
