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
}
