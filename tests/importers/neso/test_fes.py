import pytest

from boundary_model.faults import InputError

ES1 = (
    "Connection,Pathway,Variable,Type,SubType,2030,2031,2032\n"
    "Transmission,Fast,Capacity (MW),Gas,CCGT,1500,,\n"
    "Distributed,Fast,Capacity (MW),Gas,CCGT,500,,\n"
    "Non-Networked,Fast,Capacity (MW),Gas,CCGT,77,77,\n"
    "Transmission,Fast,Generation (TWh),Gas,CCGT,9,9,\n"
    "Transmission,Fast,Capacity (MW),Battery,Battery,,400,\n"
    "Transmission,Fast,Storage Capacity (GWh),Battery,Battery,,1.2,\n"
)
ED1 = (
    "Data item,Unit,Pathway,2030\nGBFES System Demand: Total,GWh,Fast,50000\n"
    "GBFES Customer Demand: Residential,GWh,Fast,20000\n"
    "GBFES Customer Demand: Networked Electrolysis,GWh,Fast,8760\n"
    "GBFES Peak Customer Demand: Total Consumption plus Losses,GW,Fast,7\n"
)
ES2 = (
    "Country,FES Pathway Alignment,Variable,Category,Type,SubType,2030,2031\n"
    'SEM,"Fast, 10YF",Capacity (MW),Thermal,Gas,Fossil Gas,400,300\nSEM,Fast,Demand (TWh),D,D,Total,40,41\n'
)


def test_supply_is_shared_as_the_studys_plants_are_or_else_as_its_demand(convert):
    plants, stores = convert("fes-supply", ES1).tables.values()
    assert plants["zone", "year", "capacity_mw"].rows() == [
        ("north", 2030, 200),
        ("north", 2031, 0),
        ("south", 2030, 1800),
        ("south", 2031, 0),
    ]
    assert stores["zone", "year", "power_mw", "energy_mwh"].rows() == [
        ("north", 2031, 100, 300),
        ("south", 2031, 300, 900),
    ]


def test_demand_takes_totals_alone_and_adds_electrolysis_to_the_peak(convert):
    track = convert("fes-demand", ED1).tables["tracks/demand/fes_fast.csv"]
    assert track["zone", "peak_mw", "annual_twh"].rows() == [("north", 8000 / 4, 50 / 5), ("south", 6000, 40)]


def test_europe_gives_tables_and_tracks_for_markets_that_are_zones(convert):
    capacity = convert("fes-supply", ES2).tables["european_capacity.csv"]
    assert capacity.filter(year=2030)["pathway", "market", "capacity_mw"].rows() == [
        ("Fast", "IE", 400),
        ("Ten Year Forecast", "IE", 400),
    ]
    tables = convert("fes-supply", ES2, markets={"SEM": "south"}, pathway="fast").tables
    assert tables["tracks/plants/fes_europe_fast.csv"]["zone", "capacity_mw"].rows() == [
        ("south", 400),
        ("south", 300),
    ]
    assert tables["tracks/demand/fes_europe_fast.csv"]["annual_twh"].to_list() == [40, 41]


def test_grid_supply_points_add_up_by_zone(convert, file):
    points = file("points.csv", "GSP ID,zone\nAAAA_1,north\nBBBB_1,south\nCCCC_P,south\n")
    text = "Grid Supply Points,2030 (MW)\nAAAA_1,1\nBBBB_1;BBBB_2,20\nCCCC,300\nDDDD,4000\n"
    imported = convert("fes-regional", text, points=points, quantity="demand")
    assert imported.tables["tracks/demand/fes_regional.csv"]["zone", "peak_mw"].rows() == [
        ("north", 1),
        ("south", 320),
    ]
    assert "DDDD, 4,000 MW" in imported.left_out[0]


@pytest.mark.parametrize(
    ("kind", "text", "settings", "expected"),
    [
        ("fes-supply", ES1, {"pathway": "Fist"}, "the nearest is 'Fast'"),
        ("fes-supply", ES1 + ES1.splitlines()[1], {}, "row 8: duplicate"),
        ("fes-supply", ED1, {}, "not FES table ES1"),
        ("fes-demand", ED1.replace(",GW,", ",mcm,"), {}, "row 5, column Unit"),
    ],
)
def test_refusals(convert, kind, text, settings, expected):
    with pytest.raises(InputError, match=expected):
        convert(kind, text, **settings)


def test_a_pathway_spelt_two_ways_is_one(convert):
    respelt = ES1.replace("Distributed,Fast", "Distributed,FAST.")
    plants = convert("fes-supply", respelt).tables["tracks/plants/fes_fast.csv"]
    assert plants["capacity_mw"].sum() == 1500 + 500
