from boundary_model.faults import Findings
from boundary_model.tables import find_table, list_tables, name_key, table_stem


def test_only_tables_are_listed(tmp_path):
    for name in ("b.CSV.gz", "A.v2.xlsx", "README.txt", "formats.yaml", ".a.csv", "~$A.xlsx", "c.parquet"):
        (tmp_path / name).touch()
    assert [table_stem(path) for path in list_tables(tmp_path)] == ["A.v2", "b", "c"]
    assert list_tables(tmp_path / "absent") == []


def test_two_files_for_one_table_is_a_fault(tmp_path):
    findings = Findings()
    (tmp_path / "Zones.CSV").touch()
    assert find_table(tmp_path, "zones", findings).name == "Zones.CSV"
    assert (find_table(tmp_path, "zone", findings), findings.faults) == (None, [])
    (tmp_path / "zones.xlsx").touch()
    find_table(tmp_path, "zones", findings)
    assert "Zones.CSV and zones.xlsx" in findings.faults[0].message


def test_names_match_whatever_their_case_spaces_and_unicode_form():
    assert name_key(" GWYNT\xa0 y Mo\u0302r\u200b") == name_key("Gwynt y Môr")
    assert name_key("B6") != name_key("B 6")
