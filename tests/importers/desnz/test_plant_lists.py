from datetime import date

import pytest

from boundary_model import import_file
from boundary_model.faults import InputError

NORTH = (280000, 790000)
SOUTH = (470000, 230000)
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


def plants(imported):
    return next(iter(imported.tables.values()))["plant", "zone", "year", "capacity_mw"].rows()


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
    title = ["5.11 Power Stations (operational at the end of May 2010)"]
    header = ["Company Name", "Station Name", "Fuel", "Installed", "Year of", "Location"]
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
