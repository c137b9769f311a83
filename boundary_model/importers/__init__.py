"""From files as their publishers issue them to the model's own tables.

A kind of file is one module here, with `SETTINGS` and `convert` as `Importer` describes, and one line
in `KINDS`.
"""

# Modules are named, not imported, so that listing the kinds costs nothing.
KINDS = {
    "neso-demand": "neso.demand",
    "constraint-limits": "neso.constraint_limits",
    "constraint-costs": "neso.constraint_costs",
    "generation": "elexon.generation",
    "gb-prices": "elexon.gb_prices",
    "foreign-prices": "entsoe.foreign_prices",
    "fuel-prices": "desnz.fuel_prices",
    "dukes": "desnz.dukes",
    "repd": "desnz.repd",
    "tec-register": "neso.tec_register",
    "interconnector-register": "neso.interconnector_register",
    "fes-supply": "neso.fes.supply",
    "fes-demand": "neso.fes.demand",
    "fes-regional": "neso.fes.regional",
    "turbines": "weather.turbines",
    "accepted-actions": "elexon.accepted_actions",
}
