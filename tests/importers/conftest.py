import pytest

from boundary_model import import_file

STUDY = {
    "inputs/zones.csv": "zone,latitude,longitude\nnorth,57,-4\nsouth,52,-1\n",
    "inputs/boundaries.csv": "boundary,zones\nB6,north\nB5,north\n",
    "inputs/technologies.csv": (
        "technology,fuel,efficiency,offer_adder\nccgt,gas,0.5,7\ncoal,,,\nonshore,,,\noffshore,,,\n"
        "nuclear,,,\nthermal_average,,,\n"
    ),
    "inputs/scenarios.yaml": (
        "settings: {exchange_rates: {EUR: 0.8}}\nscenarios:\n  base:\n"
        "    tracks: {plants: base, demand: base, fuel: base, boundaries: base}\n"
        "    case_collections: [sample]\n    years: [2030]\n"
    ),
    "tracks/plants/base.csv": (
        "plant,zone,technology,year,capacity_mw,profile\nAlder,south,ccgt,2030,900,\n"
        "Birch,north,ccgt,2030,100,\nCedar,north,onshore,2030,50,onshore_north\n"
    ),
    "tracks/demand/base.csv": "zone,year,peak_mw,annual_twh\nnorth,2030,100,1\nsouth,2030,300,4\n",
    "tracks/fuel/base.csv": "fuel,year,price\ngas,2030,20\n",
    "tracks/boundaries/base.csv": "boundary,year,thermal_mw\nB6,2030,100\n",
    "case_collections/sample/profiles.csv": "time,onshore_north,offshore\n2030-01-01T00:00Z,0.3,0.5\n",
}


@pytest.fixture
def study(tmp_path):
    """Two zones, centred on grid squares NH and SP."""
    for name, text in STUDY.items():
        (tmp_path / "study" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "study" / name).write_text(text)
    return tmp_path / "study"


@pytest.fixture
def file(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def convert(study, file):
    """Imports each text as a file, or each path as it is, for the small study."""

    def run(kind, *sources, **settings):
        paths = [file(f"file{at}.csv", s) if isinstance(s, str) else s for at, s in enumerate(sources)]
        return import_file(kind, paths, study=study, settings=settings)

    return run


@pytest.fixture
def workbook(tmp_path):
    def write(sheets):
        import xlsxwriter

        with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
        return tmp_path / "book.xlsx"

    return write
