from datetime import date

import pytest

from boundary_model import import_file
from boundary_model.faults import InputError
from boundary_model.importers.common.sites.national_grid import grid_position

NORTH, SOUTH = (280000, 790000), (470000, 230000)
REPD = (
    "Site Name,Technology Type,Installed Capacity (MWelec),Development Status (short),Country,"
    "X-coordinate,Y-coordinate,Operational\n"
    "Ash Hill,Wind Onshore,10,Operational,Scotland,280000,790000,30/06/2015\n"
    "Elm Hill,Wind Onshore,20,Operational,Scotland,281000,790000,15/07/2015\n"
    "Fir Hill,Wind Onshore,150,Operational,England,470000,230000,15/01/2020\n"
    "Oak Hill,Wind Onshore,40,Awaiting Construction,England,470000,230000,NA\n"
    "Yew Hill,Wind Onshore,80,Operational,Northern Ireland,100000,540000,15/01/2020\n"
    "Box Yard,Battery,5,Operational,England,470000,230000,15/01/2022\n"
)
TEC = (
    "Project Name,Connection Site,Stage,MW Connected,MW Increase / Decrease,MW Effective From,Project Status,"
    "HOST TO,Plant Type\n"
    "Larch,Upton 400kV Substation,1,500,0,,Built,NGET,CCGT (Combined Cycle Gas Turbine)\n"
    "Larch,Upton 400kV Substation,2,0,200,2031/10/31,Consents Approved,NGET,CCGT "
    "(Combined Cycle Gas Turbine)\n"
    "Maple,Glenmore GSP,,0,120,2030/04/01,Consents Approved,SHET,Energy Storage System;Wind Onshore\n"
    "Rowan,Glenmore GSP,,0,900,2035/04/01,Scoping,SHET,Wind Onshore\n"
)
LINKS = (
    "Project Name,Connection Site,Stage,MW Import - Current,MW Export - Current,MW Import - Total,"
    "MW Export - Total,MW Effective From,Project Status\n"
    "Sea Cable,Upton GSP,1,100,200,300,200,15/04/2022,Built\n"
    "Sea Cable,Upton GSP,2,300,200,500,400,15/08/2022,Built\n"
    "Britned,Glenmore GSP,,1000,1000,1000,1000,,Built\n"
)
POINTS = "name,zone\nUpton,south\nGlenmore,north\n"


def plants(imported):
    return next(iter(imported.tables.values()))["plant", "zone", "year", "capacity_mw"].rows()


def test_the_projection_gives_the_ordnance_surveys_worked_example():
    x_m, y_m = grid_position([52 + 39 / 60 + 27.2531 / 3600], [1 + 43 / 60 + 4.5177 / 3600])
    assert (x_m[0], y_m[0]) == pytest.approx((651409.903, 313177.270), abs=0.01)


def test_repd_sites_count_from_the_first_year_that_they_run_for_half_of(convert):
    imported = convert("repd", REPD)
    assert plants(imported) == [
        ("Fir Hill", "south", 2020, 150),
        ("onshore_north", "north", 2015, 10),
        ("onshore_north", "north", 2016, 30),
    ]
    assert set(imported.tables["tracks/plants/repd.csv"]["profile"]) == {"onshore_north"}
    assert imported.tables["tracks/storage/repd.csv"]["power_mw", "energy_mwh"].rows() == [(5, 10)]
    assert imported.details["sites"]["operational"][0] == date(2015, 6, 30)
    assert [line.split(" MW")[0] for line in imported.left_out] == ["40", "80"]


def test_the_pipeline_needs_a_year(convert):
    with pytest.raises(InputError, match="build_year"):
        convert("repd", REPD, status="awaiting construction")
    assert plants(convert("repd", REPD, status="awaiting construction", build_year=2028)) == [
        ("onshore_south", "south", 2028, 40)
    ]


def test_points_and_chosen_zones_outrank_the_centres(convert, file):
    points = file("points.csv", "name,zone,latitude,longitude\nA,north,52,-1\nB,south,57,-4\n")
    assert plants(convert("repd", REPD, points=points))[0][:2] == ("Fir Hill", "north")
    assert plants(convert("repd", REPD, zones={"fir hill": "NORTH"}))[0][:2] == ("Fir Hill", "north")
    with pytest.raises(InputError, match="the nearest is 'Fir Hill'"):
        convert("repd", REPD, zones={"Fur Hill": "north"})


def test_an_offshore_farm_goes_where_it_lands_or_says_that_this_is_unknown(file):
    rows = "".join(
        f"{name},Wind Offshore,500,Operational,England,640000,330000,15/01/2020\n"
        for name in ("Triton Knoll II", "Far Bank")
    )
    imported = import_file("repd", file("repd.csv", REPD.splitlines(keepends=True)[0] + rows))
    assert imported.details["sites"]["zone"].to_list() == ["midlands", "east_anglia"]
    assert any("landing is not known" in note and "Far Bank" in note for note in imported.notes)


def test_an_old_edition_of_dukes_is_read_as_printed_and_placed_by_the_new(convert, workbook):
    title, header = (
        ["5.11 Power Stations (operational at the end of May 2010)"],
        ["Company Name", "Station Name", "Fuel", "Installed", "Year of", "Location"],
    )
    book = workbook(
        {
            "5.11 Full list": [
                ["Table 5.11, operational at the end of May 2025"],
                [
                    "Company Name [note 3]",
                    "Site Name",
                    "Technology",
                    "Type",
                    "Primary Fuel",
                    "InstalledCapacity (MW)",
                    "Country",
                    "X-Coordinate",
                    "Y-Coordinate",
                ],
                ["A", "Larch Power Station", "Fossil Fuel", "CCGT", "Natural Gas", 300, "Scotland", *NORTH],
                ["A", "Maple", "Fossil Fuel", "CCGT", "Natural Gas", 900, "England", *SOUTH],
            ],
            "DUKES 2010": [
                title,
                [],
                header,
                [None, None, None, "Capacity", "commission or"],
                ["A", "Larch (2)", "CCGT", 100, 1990, "Scotland"],
                ["For footnotes see page 150"],
                title,
                header,
                [None, "Maple", "gas", 300, 1995, "East"],
                [None, "Lost", "CCGT", 40, 1995],
                [None, "Sooty", "coal/oil", 2000, 1970, "East"],
                ["Total", None, None, 2440],
                ["England - France", None, None, 2000],
            ],
        }
    )
    assert plants(convert("dukes", book)) == [
        ("Larch Power Station", "north", 2025, 300),
        ("Maple", "south", 2025, 900),
    ]
    old = convert("dukes", book, edition=2010)
    assert plants(old) == [
        ("Larch", "north", 2010, 100),
        ("Maple", "south", 2010, 300),
        ("ccgt_north", "north", 2010, 10),
        ("ccgt_south", "south", 2010, 30),
    ]
    assert "would run for nothing" in old.left_out[-1]
    with pytest.raises(InputError, match="the file has 2010, 2025"):
        convert("dukes", book, edition=2011)


def test_the_tec_register_adds_its_stages(convert, file):
    imported = convert("tec-register", TEC, points=file("points.csv", POINTS))
    assert plants(imported) == [
        ("Larch", "south", 2000, 500),
        ("Larch", "south", 2032, 700),
        ("Maple", "north", 2030, 120),
    ]
    assert imported.left_out[0].startswith("900 MW")
    with pytest.raises(InputError, match="'points': 'FILE'"):
        convert("tec-register", TEC)


def test_a_link_needs_a_market_and_takes_each_stages_total(convert, file):
    points = file("points.csv", POINTS)
    assert (
        "Sea Cable), because their market"
        in convert("interconnector-register", LINKS, points=points).left_out[0]
    )
    imported = convert("interconnector-register", LINKS, points=points, markets={"Sea Cable": "FR"})
    assert imported.tables["tracks/interconnectors/register.csv"].drop("loss").rows() == [
        ("BritNed", "north", "NL", 2000, 1000, 1000),
        ("Sea Cable", "south", "FR", 2000, 100, 200),
        ("Sea Cable", "south", "FR", 2022, 300, 200),
        ("Sea Cable", "south", "FR", 2023, 500, 400),
    ]
