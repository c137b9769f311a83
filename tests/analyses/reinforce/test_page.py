"""The figures are those of the manual's worked cases."""

import boundary_model
from tests.support.addition_studies import SIMPLE
from tests.support.commands import command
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
    assert "Regret: proceed Regret: wait base -£29,340 -£23,472 £0 £5,868" in text
    assert "Do not start above £52,600 (+163%)" in text
    assert SECOND not in (results.folder / "report.html").read_text(encoding="utf-8")


def test_reinforce_with_nothing_to_build(tmp_path):
    results = one_option(tmp_path, 60_000)
    text = page_text(results.folder)
    assert "No option needs to proceed this year" in text
    assert "No option is critical" in text


def test_every_chart_is_a_figure(tmp_path):
    results = one_option(tmp_path, 20_000)
    figures = {row["title"]: results.figure(**row) for row in results.charts().rows(named=True)}
    drawn = {title: {trace.name: trace.x for trace in figure.data} for title, figure in figures.items()}
    assert drawn == {
        "When each option is delivered": {"Earliest year": (2030,), "base": (2030,)},
        "Constraint cost with and without the best path": {
            "With no option": (26_300,),
            "With the best path": (0,),
        },
        "Regret by scenario": {"Proceed": (0,), "Wait": (5_868,)},
    }


def test_the_terminal_gives_each_option_a_line(tmp_path):
    one_option(tmp_path / "study", 20_000)
    done = command("reinforce", tmp_path / "study", "--out", tmp_path / "out", "--workers", 1)
    printed = " ".join(done.stdout.split())
    assert f"{SECOND} Proceed 2030 £0 £5,868" in printed
    assert "base £47,340 £18,000 £29,340" in printed
