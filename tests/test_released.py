"""What was released keeps working. tests/released holds it as it was, and is added to, never edited."""

import inspect
import json
import shutil
from pathlib import Path

import pytest
import typer

import boundary_model
from boundary_model.cli import app

RELEASED = Path(__file__).parent / "released"


def public_functions():
    names = {name: getattr(boundary_model, name) for name in boundary_model.__all__}
    names |= {
        f"charts.{name}": getattr(boundary_model.charts, name) for name in boundary_model.charts.__all__
    }
    for owner in (boundary_model.Results, boundary_model.Study):
        names |= {f"{owner.__name__}.{name}": getattr(owner, name) for name in vars(owner) if name[0] != "_"}
    return {name: value for name, value in names.items() if callable(value)}


def interface():
    """Each function's positional and keyword-only arguments, and each command's flags."""
    found = {}
    for name, function in public_functions().items():
        arguments = inspect.signature(function).parameters.values()
        found[name] = {
            "positional": [one.name for one in arguments if one.kind is not one.KEYWORD_ONLY],
            "named": [one.name for one in arguments if one.kind is one.KEYWORD_ONLY],
        }
    waiting = [("boundary-model", typer.main.get_command(app))]
    for name, command in waiting:
        waiting += [(f"{name} {word}", below) for word, below in getattr(command, "commands", {}).items()]
        words = [word for parameter in command.params for word in parameter.opts]
        found[name] = {"positional": [], "named": [word for word in words if word.startswith("-")]}
    return found


@pytest.mark.parametrize("path", sorted(RELEASED.glob("interface-*.json")), ids=lambda path: path.stem)
def test_every_function_and_command_keeps_its_arguments(path):
    now = interface()
    for name, then in json.loads(path.read_text()).items():
        assert now[name]["positional"][: len(then["positional"])] == then["positional"], name
        assert set(then["named"]) <= {*now[name]["named"], *now[name]["positional"]}, name


@pytest.mark.parametrize("folder", sorted(RELEASED.glob("format-*")), ids=lambda path: path.name)
def test_a_stored_study_runs_and_its_stored_results_open_whole(folder, tmp_path):
    stored = boundary_model.open_results(shutil.copytree(folder / "results", tmp_path / "stored"))
    fresh = boundary_model.run(folder / "study")
    for results in (stored, fresh):
        assert results.summary["constraint_cost"].item() == pytest.approx(19_900)  # the worked example
    for name in stored.tables:
        assert set(stored.table(name).columns) <= set(fresh.table(name).columns)
    for name in stored.manifest["hourly"]:
        assert stored.hourly(name).height == fresh.hourly(name).height
    assert "£19,900" in boundary_model.draw_report(stored).read_text(encoding="utf-8")
    assert boundary_model.compare(stored, fresh).summary["constraint_cost_change"].item() == pytest.approx(0)
