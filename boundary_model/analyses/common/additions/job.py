"""What `site` and `interconnect` record in their manifests."""

from collections.abc import Sequence
from typing import Any

from boundary_model.analyses.common.additions.candidates import Candidate
from boundary_model.analyses.common.additions.solving import Solving
from boundary_model.analyses.common.appraisal.job import Appraisal


def addition_details(
    appraisal: Appraisal, solving: Solving, candidates: Sequence[Candidate]
) -> dict[str, Any]:
    details = appraisal.details() | solving.details()
    caveats = [
        f"Welfare is that of the home market alone ({', '.join(details['welfare_of'])}): its consumers, its "
        "producers and its congestion rent. Gains and losses abroad are not counted."
    ]
    if any(candidate.kind == "interconnectors" for candidate in candidates):
        caveats[0] += " Home has all the rent of a link to a fixed price, and half that to a modelled market."
        fixed = [name for name, given in details["settings"].items() if given["foreign_prices"] != "modelled"]
        where = "" if len(fixed) == len(details["settings"]) else f" in {', '.join(fixed)}"
        caveats.append(
            f"Foreign prices are fixed{where}: they do not answer to the new flows, which overstates "
            "the worth of large additions. The setting `foreign_prices: modelled` uses any markets that "
            "the study models."
            if fixed
            else "Foreign prices are modelled where the study has a market's plant and demand. Any other "
            "market's price is fixed, which overstates the worth of large additions to it."
        )
    return details | {"caveats": caveats}
