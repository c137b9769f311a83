"""Transmission boundaries: their ratings, and the hourly limits that follow."""

from dataclasses import dataclass

import numpy as np

from boundary_model.system import KINDS, Clock, Floats, Limits


@dataclass(frozen=True)
class Boundaries:
    """One entry for each direction of each boundary."""

    names: tuple[str, ...]
    directions: tuple[str, ...]
    sensitivity: Floats  # limit × zone: ±1 for the zones inside, else 0
    loss_rate: Floats
    rating_mw: Floats  # limit × kind; infinite where blank
    rating_profile: Floats  # hour × limit × kind
    outage_profile: Floats  # hour × limit

    def limits(self, clock: Clock) -> Limits:
        """Capability = min(thermal, voltage, stability, each × its profile) × outage profile."""
        rated = np.isfinite(self.rating_mw)
        by_kind = np.where(rated, np.where(rated, self.rating_mw, 0) * self.rating_profile, np.inf)
        limited = rated.sum(axis=1) > 0
        lowest = np.where(limited, by_kind.min(axis=2), 0)
        capability = np.where(limited, lowest * self.outage_profile, np.inf)
        limited_by = (by_kind.argmin(axis=2)[..., None] == np.arange(len(KINDS))) & limited[:, None]
        return Limits(
            names=self.names,
            directions=self.directions,
            sensitivity=self.sensitivity,
            capability_mw=clock.average(capability),
            limited_by=clock.average(limited_by.astype(float)),
            loss_rate=self.loss_rate,
        )
