"""What `derate` tries besides the scenario itself: `inputs/sensitivities.csv`."""

from collections import defaultdict
from dataclasses import dataclass

from boundary_model.study.reader import StudyReader
from boundary_model.study.rows import Names, Row
from boundary_model.study.run_inputs import RunInputs
from boundary_model.system import Settings
from boundary_model.tables import name_key

# The name under which results show the scenario itself.
CENTRAL = "central"
_MONTHS = {str(month): month for month in range(1, 13)}


@dataclass(frozen=True)
class Sensitivity:
    name: str
    description: str
    changes: tuple[Row, ...]


def read_sensitivities(study: StudyReader) -> list[Sensitivity]:
    """Sorted by name, and none if there is no table. Faults go to the study's findings."""
    if not study.has_table("sensitivities"):
        return []
    findings = study.findings
    rows = [row for row in study.table("sensitivities") if row["sensitivity"]]
    Names("sensitivity", [row["sensitivity"] for row in reversed(rows)]).respell(
        rows, "sensitivity", findings
    )
    homes = [scenario.settings_for(Settings).home_market for scenario in study.scenarios.values()]
    Names("market", [*homes, *(row["market"] for row in study.inputs.tables["zones"])]).respell(
        rows, "market", findings
    )
    by_name = defaultdict(list)
    for row in rows:
        if name_key(row["sensitivity"]) == CENTRAL:
            row.fault(findings, "sensitivity", f"results use '{CENTRAL}' for the scenario itself; rename it")
        if row["technology"] and row["quantity"] not in ("plant", None):
            row.fault(findings, "technology", "this applies only where the quantity is plant; leave it blank")
        months = [part.strip().lstrip("0") for part in (row["months"] or "").split("|") if part.strip()]
        if not set(months) <= set(_MONTHS):
            row.fault(
                findings, "months", f"'{row['months']}' must be months from 1 to 12 joined by |, as in 12|1|2"
            )
        elif months and row["quantity"] in ("start_level", "outside_imports"):
            row.fault(findings, "months", f"{row['quantity']} cannot vary by month; leave it blank")
        by_name[row["sensitivity"]].append(row.changed(months=[_MONTHS.get(month) for month in months]))
    return [
        Sensitivity(
            name,
            " ".join(dict.fromkeys(filter(None, (row["description"] for row in changes)))),
            tuple(changes),
        )
        for name, changes in sorted(by_name.items(), key=lambda item: name_key(item[0]))
    ]


def touches(change: Row, run_inputs: RunInputs) -> list[bool]:
    """For each zone, plant, link or reservoir, as the change's quantity has it: whether the change
    applies.
    """
    zones, home = run_inputs.inputs["zones"], run_inputs.settings.home_market
    inside = {
        row["zone"]
        for row in zones
        if change["market"] is None or name_key(row["market"] or home) == name_key(change["market"])
    }
    if change["quantity"] == "outside_imports":
        abroad = {row["zone"]: name_key(row["market"]) for row in zones if row["market"]}
        return [
            row["zone"] in inside & abroad.keys() and name_key(row["market"]) not in abroad.values()
            for row in run_inputs.tracks["interconnectors"]
        ]
    rows = {"demand": zones, "plant": run_inputs.tracks["plants"]}.get(
        change["quantity"], run_inputs.tracks["hydro"]
    )
    return [row["zone"] in inside and change["technology"] in (None, row.get("technology")) for row in rows]
