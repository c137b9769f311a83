"""Which boundaries lie inside which, and so which runs of them one flow crosses in turn."""

from typing import TypeAlias

import numpy as np

from boundary_model.network.boundaries import FIRM, Boundaries

# One limit, or a run of nested ones from the innermost out, by position.
Corridor: TypeAlias = tuple[int, ...]


def corridors(boundaries: Boundaries) -> list[Corridor]:
    """Each limit that is not blank, then each run of two nested ones with none between, of three, and so on.

    One limit is inside another if its zones are among the other's, and both limit exports or both imports.
    """
    rated = np.flatnonzero(np.isfinite(boundaries.rating_mw[:, :FIRM]).any(axis=1)).tolist()
    zones = {
        limit: {(zone, sign) for zone, sign in enumerate(boundaries.sensitivity[limit].tolist()) if sign}
        for limit in rated
    }
    # Of two with the same zones, the first counts as the inner.
    around = {
        inner: [
            outer
            for outer in rated
            if zones[inner] < zones[outer] or (zones[inner] == zones[outer] and inner < outer)
        ]
        for inner in rated
    }
    next_out = {
        inner: [outer for outer in outers if not any(outer in around[between] for between in outers)]
        for inner, outers in around.items()
    }
    found: list[Corridor] = []
    longest: list[Corridor] = [(limit,) for limit in rated]
    while longest:
        found += longest
        longest = [(*corridor, outer) for corridor in longest for outer in next_out[corridor[-1]]]
    return found
