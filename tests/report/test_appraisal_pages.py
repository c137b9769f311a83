"""The figures are those of the manual's worked cases."""

import boundary_model
from tests.support.addition_studies import SIMPLE, block, farm, write_blocks, write_sites
from tests.support.option_studies import option, uplift
from tests.support.pages import SECOND, page_text
from tests.support.studies import write_study


def one_option(folder, capex):
    tables = {"options": [option(SECOND, capex, 2030)], "option_uplifts": [uplift(SECOND, "B6", 200)]}
    return boundary_model.reinforce(write_study(folder, settings=SIMPLE, **tables), workers=1)


def test_reinforce_leads_with_its_recommendations_and_keeps_names_as_text(tmp_path):
    results = one_option(tmp_path, 20_000)
    text = page_text(results.folder)
    assert f"Proceed with {SECOND}" in text
    assert text.index("Recommendations") < text.index("The best path in each") < text.index("Proceed now, or")
    assert "base £47,340 £18,000 £29,340" in text
    assert "£5,868 in base" in text
    assert "Do not start above £52,600 (+163%)" in text
    assert SECOND not in (results.folder / "report.html").read_text(encoding="utf-8")


def test_reinforce_with_nothing_to_build(tmp_path):
    results = one_option(tmp_path, 60_000)
    text = page_text(results.folder)
    assert "No option needs to proceed this year" in text
    assert "No option is critical" in text


def test_site_names_its_choice(tmp_path):
    results = boundary_model.site(write_sites(tmp_path, [farm("north", 1e4), farm("south", 2e4)]), workers=1)
    text = page_text(results.folder)
    assert "Connect farm in south" in text
    assert "farm north base £9,000 £23,670 £9,000 £23,670 £14,670" in text


def test_interconnect_with_nothing_to_add(tmp_path):
    results = boundary_model.interconnect(write_blocks(tmp_path, [block("cable", 20_000)]), workers=1)
    text = page_text(results.folder)
    assert "No block of interconnection pays" in text
    assert "cable FR south 2030 200 £10,800 £0 £18,000 -£7,200" in text
