"""Which technologies and outturn columns count as the same fuel."""

import re
from collections.abc import Mapping

from boundary_model.analyses.backcast.outturn import Outturn
from boundary_model.faults import Findings, unknown
from boundary_model.results import Results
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
    implied = (fuel for fuel, known in _WORDS.items() if words & set(known.split()))
    return next(implied, key.removesuffix("_mw"))


def check_fuels(chosen: Mapping[str, str], stored: Results, outturn: Outturn, findings: Findings) -> None:
    """Raise InputError if the setting `fuels` names what is neither a technology nor an outturn column."""
    columns = outturn.tables["generation"].drop("time").columns if "generation" in outturn.tables else []
    names = [*stored.units["technology"].unique().sort(), *columns]
    for name in chosen:
        if name_key(name) not in map(name_key, names):
            findings.fault("--set fuels", unknown("technology or outturn column", name, names))
    findings.raise_faults()
