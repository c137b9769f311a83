"""From files as their publishers issue them to the model's own tables.

A kind of file is one module here, with `SETTINGS` and `convert` as `Importer` describes, and one line
in `KINDS`.
"""

# Modules are named, not imported, so that listing the kinds costs nothing.
KINDS = {
    "neso-demand": "neso_demand",
    "constraint-limits": "constraint_limits",
    "constraint-costs": "constraint_costs",
    "generation": "generation",
    "gb-prices": "gb_prices",
    "foreign-prices": "foreign_prices",
    "fuel-prices": "fuel_prices",
    "dukes": "dukes",
    "repd": "repd",
    "tec-register": "tec_register",
    "interconnector-register": "interconnector_register",
    "fes-supply": "fes_supply",
    "fes-demand": "fes_demand",
    "fes-regional": "fes_regional",
    "turbines": "turbines",
    "accepted-actions": "accepted_actions",
}
