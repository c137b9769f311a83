"""Every kind's settings: how they are checked, and their table in the manual."""

import logging
from pathlib import Path

import pytest

from boundary_model import import_file
from boundary_model.faults import InputError
from boundary_model.importers import KINDS
from boundary_model.importers.convert import importer_of
from boundary_model.tables import ReadOptions
from tests.support.reference import shown, table

REPD = (
    "Site Name,Technology Type,Installed Capacity (MWelec),Development Status (short),"
    "X-coordinate,Y-coordinate,Operational\n"
    "Ash Hill,Wind Onshore,10,Operational,280000,790000,30/06/2015\n"
    "Box Yard,Battery,5,Operational,470000,230000,15/01/2022\n"
    "Elm Lake,Pumped Storage Hydroelectricity,7,Operational,470000,230000,15/01/2022\n"
)


def settings_table():
    kinds_of = {}
    for kind in KINDS:
        for name, field in importer_of(kind)[1].model_fields.items():
            if name not in ReadOptions.model_fields:
                default = shown(field.default).replace("'", "")
                kinds_of.setdefault((f"`{name}`", default, field.description), []).append(kind)
    rows = [(name, ", ".join(kinds), *rest) for (name, *rest), kinds in sorted(kinds_of.items())]
    return table(("Setting", "Kinds", "Default", "Meaning"), rows)


def test_the_manual_lists_every_setting():
    manual = (Path(__file__).parents[2] / "docs" / "import.md").read_text("utf-8")
    assert settings_table() in manual, f"docs/import.md must hold:\n{settings_table()}"


def test_every_faulty_setting_is_named_before_a_file_is_read(tmp_path):
    settings = {"named_mw": -1, "only": "battry", "zones": "north", "points": [], "biuld_year": 2030}
    with pytest.raises(InputError) as raised:
        import_file("repd", tmp_path / "absent.csv", settings=settings)
    causes = [
        "or equal to 0",
        "nearest is 'battery'",
        "pairs are wanted",
        "no file",
        "nearest is 'build_year'",
    ]
    for fault, cause in zip(raised.value.faults, causes, strict=True):
        assert cause in fault.message


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"start": "1/2/2020"}, "not a date such as 2023-04-01"),
        ({"end": "1900-01-01"}, "1990-01-01"),
        ({"currency": "euro"}, "not a code such as EUR"),
        ({"case": ["a", "b"]}, "one name is wanted"),
    ],
)
def test_refusals(convert, settings, expected):
    with pytest.raises(InputError, match=expected):
        convert("foreign-prices", "time,France (EUR)\n2023-01-20T00:00Z,4\n", **settings)


def test_names_may_be_spelt_loosely_and_other_stores_keep_their_hours(convert):
    imported = convert("repd", REPD, only="Battery|pumped storage", storage_hours={"BATTERY": 3}, name=None)
    assert list(imported.tables) == ["tracks/storage/repd.csv"]
    assert imported.tables["tracks/storage/repd.csv"]["energy_mwh"].to_list() == [5 * 3, 7 * 8]


def test_notes_and_what_is_left_out_are_logged(convert, caplog):
    with caplog.at_level(logging.INFO, "boundary_model"):
        imported = convert("repd", REPD, only="battery")
    left_out = "Left out: 17 MW at 2 sites, because `only` does not name their kind"
    assert caplog.messages == [left_out, *imported.notes]
