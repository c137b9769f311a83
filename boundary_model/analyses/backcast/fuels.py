"""Which technologies and outturn columns count as the same fuel."""

import re
from collections.abc import Mapping

from boundary_model.tables import name_key

# The first fuel that has one of a name's words takes it. Pumped hydro is storage, so storage comes first.
_WORDS = {
    "storage": "storage pumped ps battery",
    "wind": "wind onshore offshore",
    "solar": "solar pv",
    "gas": "gas ccgt ocgt",
    "nuclear": "nuclear",
    "coal": "coal",
    "oil": "oil",
    "biomass": "biomass",
    "hydro": "hydro npshyd",
    "imports": "imports interconnector interconnectors link links ifa eleclink britned moyle greenlink",
}


def fuel_of(name: str, chosen: Mapping[str, str]) -> str:
    """The fuel chosen for this name, else the one that its words imply, else the name itself."""
    key = name_key(name)
    for given, fuel in chosen.items():
        if name_key(given) == key:
            return name_key(fuel)
    words = set(re.findall(r"[a-z]+", key.replace("east west", "link")))
    return next(
        (fuel for fuel, known in _WORDS.items() if words & set(known.split())), key.removesuffix("_mw")
    )
