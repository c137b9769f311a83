"""The zones of a flow-based domain: which are virtual, and which must add up to zero."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from boundary_model.system import Bools, Floats


@dataclass(frozen=True)
class Zone:
    """A bidding zone of a domain, or a virtual zone at the end of an HVDC link."""

    name: str
    synchronous_area: str | None = "main"  # None for a zone outside the region, which is held at zero
    virtual_of: str | None = None  # for the end of a link: the real zone that it stands in
    link: str | None = None
    latitude: float | None = None
    longitude: float | None = None


@dataclass(frozen=True)
class Topology:
    """A domain's zones, in the order of its PTDFs, and the balances that their net positions keep."""

    zones: tuple[Zone, ...]

    @cached_property
    def names(self) -> list[str]:
        return [zone.name for zone in self.zones]

    @cached_property
    def virtual(self) -> Bools:
        """By zone: whether it is the end of a link."""
        return np.array([zone.virtual_of is not None for zone in self.zones])

    @cached_property
    def real(self) -> Bools:
        """By zone: whether it is a bidding zone of the region."""
        return np.array([zone.synchronous_area is not None for zone in self.zones]) & ~self.virtual

    @cached_property
    def balances(self) -> dict[str, Floats]:
        """Sums of net positions that are zero: each synchronous area, and each link with both ends here."""
        groups: dict[str, Floats] = {}
        for index, zone in enumerate(self.zones):
            labels = [f"area {zone.synchronous_area}" if zone.synchronous_area else f"zone {zone.name}"]
            if zone.link and sum(other.link == zone.link for other in self.zones) > 1:
                labels.append(f"link {zone.link}")
            for label in labels:
                groups.setdefault(label, np.zeros(len(self.zones)))[index] = 1
        return groups

    def free_directions(self, *also_zero: Floats) -> Floats:
        """A basis of the net positions that keep every balance and these sums too, as zone × direction."""
        _, sizes, directions = np.linalg.svd(np.vstack([*self.balances.values(), *also_zero]))
        return directions[int((sizes > 1e-9).sum()) :].T

    def exchange_pairs(self) -> list[tuple[int, int]]:
        """The zones that trade bilaterally: every two real ones, and each outward link with its host."""
        real = np.flatnonzero(self.real).tolist()
        return list(combinations(real, 2)) + [
            (self.names.index(zone.virtual_of), index)
            for index, zone in enumerate(self.zones)
            if zone.virtual_of in self.names and zone.virtual_of and f"link {zone.link}" not in self.balances
        ]


# Rough centres, for maps: latitude and longitude.
_NORDIC = {
    "DK1": (56.2, 9.2), "DK2": (55.4, 11.9), "FI": (63.0, 26.0), "NO1": (60.7, 11.0), "NO2": (58.8, 7.3),
    "NO3": (63.2, 10.0), "NO4": (68.7, 17.0), "NO5": (60.8, 6.5), "SE1": (66.5, 20.5), "SE2": (63.4, 16.0),
    "SE3": (59.4, 15.5), "SE4": (56.5, 14.5),
}  # fmt: skip
_CORE = {
    "AT": (47.6, 14.3), "BE": (50.6, 4.6), "CZ": (49.8, 15.4), "DE": (51.0, 10.3), "FR": (46.8, 2.5),
    "HR": (45.3, 16.2), "HU": (47.1, 19.4), "NL": (52.3, 5.6), "PL": (52.1, 19.3), "RO": (45.9, 25.0),
    "SI": (46.1, 14.7), "SK": (48.7, 19.5),
}  # fmt: skip
_NORDIC_LINKS = {
    "SK": "Skagerrak", "SB": "Storebaelt", "FS": "Fennoskan", "KS": "Kontiskan", "SWL": "SouthWestLink",
    "SP": "SwePol", "NB": "NordBalt", "BC": "BalticCable", "EL": "Estlink", "KO": "Kontek", "CO": "COBRA",
    "ND": "NorNed", "NK": "NordLink",
}  # fmt: skip
_ALEGRO = {"ALBE": "BE", "ALDE": "DE"}


def known_topology(names: Sequence[str]) -> tuple[Topology, str]:
    """JAO's Nordic or Core zones if these are they, and else one area. Also words that say which."""
    hosts = [_ALEGRO.get(name.upper(), name.upper().partition("_")[0]) for name in names]
    nordic = set(hosts) <= set(_NORDIC)
    if not nordic and not set(hosts) <= {*_CORE, "CH"}:
        return Topology(tuple(map(Zone, names))), "real zones of one synchronous area"
    spelt = {name.upper(): name for name in names}
    # CH has PTDFs in Core's files, but does not trade in Core's market.
    outside = ["CH"] if "ALBE" in spelt and "CH" in spelt else []
    zones = []
    for name, host in zip(names, hosts, strict=True):
        area = None if host in outside else "Nordic" if nordic and host != "DK1" else "Continental"
        if name.upper() == host:
            zones.append(Zone(name, area, None, None, *(_NORDIC | _CORE).get(host, (46.8, 8.2))))
        else:
            link = _NORDIC_LINKS.get(name.upper().partition("_")[2], name) if nordic else name
            link = "ALEGrO" if name.upper() in _ALEGRO else link
            zones.append(Zone(name, area, spelt.get(host, host), link))
    words = "JAO's Nordic zones" if nordic else "Core zones" + ", with CH held at zero" * len(outside)
    return Topology(tuple(zones)), words
