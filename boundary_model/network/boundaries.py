"""Transmission boundaries: their ratings, and the hourly limits that follow."""

from dataclasses import dataclass

import numpy as np

from boundary_model.system import Bools, Clock, Floats, Limits


@dataclass(frozen=True)
class Boundaries:
    """The boundaries' ratings, as arrays with one entry for each direction of each boundary."""

    names: tuple[str, ...]
    directions: tuple[str, ...]
    sensitivity: Floats  # limit × zone: ±1 for the zones inside, else 0
    loss_rate: Floats
    rating_mw: Floats  # limit × kind; infinite where blank
    rating_profile: Floats  # hour × limit × kind
    outage_profile: Floats  # hour × limit

    def limits(self, clock: Clock) -> Limits:
        """The linear limits in each step of this clock."""
        capability, limited_by = _lowest(self.rating_mw, self.rating_profile, self.outage_profile)
        return Limits(
            names=self.names,
            directions=self.directions,
            sensitivity=self.sensitivity,
            capability_mw=clock.average(capability),
            limited_by=clock.average(limited_by.astype(float)),
            loss_rate=self.loss_rate,
        )

    def capability(self, limit: int, rating_mw: Floats) -> tuple[Floats, Floats]:
        """One limit's hourly capability under other ratings, and what one MW more of each kind adds to it."""
        only = slice(limit, limit + 1)
        profile = self.rating_profile[:, only]
        outage = self.outage_profile[:, only]
        capability_mw, limited_by = _lowest(rating_mw[None], profile, outage)
        return capability_mw[:, 0], (limited_by * profile * outage[..., None])[:, 0]


def _lowest(rating_mw: Floats, profile: Floats, outage: Floats) -> tuple[Floats, Bools]:
    """The hourly capability, and which kind of rating was the lowest.

    Capability = min(thermal, voltage, stability, each × its profile) × outage profile.
    """
    capability_mw = np.full(outage.shape, np.inf)
    limited_by = np.zeros(profile.shape, dtype=bool)
    for limit in np.flatnonzero(np.isfinite(rating_mw).any(axis=1)):
        kinds = np.flatnonzero(np.isfinite(rating_mw[limit]))
        by_kind = profile[:, limit, kinds] * rating_mw[limit, kinds]
        capability_mw[:, limit] = by_kind.min(axis=1) * outage[:, limit]
        limited_by[np.arange(len(by_kind)), limit, kinds[by_kind.argmin(axis=1)]] = True
    return capability_mw, limited_by
