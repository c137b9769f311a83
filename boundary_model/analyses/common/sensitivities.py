"""Sensitivities: named changes that an analysis tries on each scenario, from `inputs/sensitivities.csv`."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from boundary_model.faults import Findings
from boundary_model.study.columns import name_column, table
from boundary_model.study.reader import StudyReader
from boundary_model.study.rows import Names, Row
from boundary_model.study.run_inputs import RunInputs
from boundary_model.system import Settings
from boundary_model.tables import Column, name_key

SENSITIVITIES = table(
    (),
    name_column("sensitivity", "Its name. Rows with one name apply together."),
    Column(
        "quantity",
        "text",
        "Demand, available plant, reservoirs' inflow or starting level, or what modelled "
        "neighbours can import from fixed-price markets.",
        required=True,
        choices=("demand", "plant", "inflow", "start_level", "outside_imports"),
    ),
    Column("factor", "number", "Multiplies it.", "fraction", True, minimum=0, maximum=5),
    Column("market", "text", "Only in this market, home or foreign. Blank for all."),
    Column("technology", "text", "Only plant of this technology. Blank for all."),
    Column("months", "text", "Only in these months, joined by `|`: `12|1|2`. Blank for all."),
    Column("description", "text", "Shown with the results."),
)

# The name under which results show the scenario itself.
CENTRAL = "central"
_MONTHS = {str(month): month for month in range(1, 13)}


@dataclass(frozen=True)
class Sensitivity:
    """The rows of the table that share a name. Each row's `months` is a list of numbers."""

    name: str
    changes: tuple[Row, ...]

    @property
    def description(self) -> str:
        return " ".join(dict.fromkeys(row["description"] for row in self.changes if row["description"]))


def read_sensitivities(study: StudyReader) -> list[Sensitivity]:
    """The study's sensitivities, sorted by name. Faults go to its findings."""
    if not study.has_table("sensitivities"):
        return []
    findings = study.findings
    rows = [row for row in study.table("sensitivities") if row["sensitivity"]]
    names = Names("sensitivity", [row["sensitivity"] for row in reversed(rows)])
    names.respell(rows, "sensitivity", findings)
    homes = [scenario.settings_for(Settings).home_market for scenario in study.scenarios.values()]
    markets = Names("market", [*homes, *(row["market"] for row in study.inputs.tables["zones"])])
    markets.respell(rows, "market", findings)
    by_name = defaultdict(list)
    for row in rows:
        if name_key(row["sensitivity"]) == CENTRAL:
            row.fault(findings, "sensitivity", f"results use '{CENTRAL}' for the scenario itself; rename it")
        if row["technology"] and row["quantity"] not in ("plant", None):
            row.fault(findings, "technology", "this applies only where the quantity is plant; leave it blank")
        months = [part.strip().lstrip("0") for part in (row["months"] or "").split("|") if part.strip()]
        if not set(months) <= set(_MONTHS):
            message = f"'{row['months']}' must be months from 1 to 12 joined by |, as in 12|1|2"
            row.fault(findings, "months", message)
        elif months and row["quantity"] in ("start_level", "outside_imports"):
            row.fault(findings, "months", f"{row['quantity']} cannot vary by month; leave it blank")
        by_name[row["sensitivity"]].append(row.changed(months=[_MONTHS.get(month) for month in months]))
    return [Sensitivity(name, tuple(by_name[name])) for name in sorted(by_name, key=name_key)]


def that_apply(
    sensitivities: Iterable[Sensitivity], run_inputs: RunInputs, findings: Findings
) -> list[Sensitivity]:
    """Those that change something in the run. Each of the others gets a note."""
    kept = []
    for sensitivity in sensitivities:
        if any(any(touches(change, run_inputs)) for change in sensitivity.changes):
            kept.append(sensitivity)
        else:
            message = f"{sensitivity.name} is left out where nothing that it changes is modelled"
            findings.note("sensitivities", message)
    return kept


def touches(change: Row, run_inputs: RunInputs) -> list[bool]:
    """Whether a change applies to each zone, plant, link or reservoir: whichever its quantity is of."""
    zones = run_inputs.inputs["zones"]
    home = run_inputs.settings.home_market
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
    track = run_inputs.tracks["plants" if change["quantity"] == "plant" else "hydro"]
    rows = zones if change["quantity"] == "demand" else track
    return [row["zone"] in inside and change["technology"] in (None, row.get("technology")) for row in rows]
