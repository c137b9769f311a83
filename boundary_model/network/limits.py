"""PTDFs and margins, as the linear limits that the market and the re-dispatch take."""

import numpy as np

from boundary_model.system import KINDS, Floats, Limits


def unnamed_limits(ptdf: Floats, capability_mw: Floats) -> Limits:
    """Limits for the solver alone, which needs neither their names nor their kinds.

    `capability_mw` is step × limit. `ptdf` is limit × zone, or step × limit × zone if it varies.
    """
    count = capability_mw.shape[1]
    kinds = np.broadcast_to(0.0, (*capability_mw.shape, len(KINDS)))
    names = tuple(map(str, range(count)))
    return Limits(names, ("defined",) * count, ptdf, capability_mw, kinds, np.zeros(count))
