"""Small studies with candidate plants and links."""

from tests.support.studies import add_scenarios, limit, write_rows, write_study

# Over a life of two years at 25%, a yearly sum is worth 1.8 times itself, and capex 0.9 times.
SIMPLE = {"discount_rate": 0.25, "cost_of_capital": 0, "asset_life_years": 2}


def farm(zone, capex, **more):
    size = {"capacity_mw": 100, "capex": capex, "earliest_year": 2030}
    return {"connection": "farm", "zone": zone, "technology": "wind", **size, **more}


def block(name, capex, zone="south", market="FR", **more):
    size = {"capacity_mw": 200, "capex": capex, "earliest_year": 2030, "availability": 1}
    return {"block": name, "market": market, "zone": zone, **size, **more}


def write_sites(folder, rows, **tables):
    """B6 is already full in `base`, and has 200 MW to spare in `roomy`."""
    write_study(folder, settings=SIMPLE, **tables)
    write_rows(folder / "inputs/connections.csv", rows)
    write_rows(folder / "tracks/boundaries/roomy.csv", [limit(1000, year=2030)])
    add_scenarios(folder, roomy={"extends": "base", "tracks": {"boundaries": "roomy"}})
    return folder


def write_blocks(folder, rows, **tables):
    """500 MW of gas runs at 50, FR's price is 20, and B6 does not bind."""
    defaults = {"markets": [{"market": "FR", "price": 20}], "limits": [limit(5000)]}
    write_study(folder, settings=SIMPLE, **defaults | tables)
    write_rows(folder / "inputs/link_blocks.csv", rows)
    return folder
