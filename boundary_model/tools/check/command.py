"""The command `check`."""

import boundary_model
from boundary_model.bundled import without_installed_paths
from boundary_model.cli.options import Cases, Scenarios, Set, StudyArgument, Years, chosen
from boundary_model.faults import Fault, InputError


def check(
    study: StudyArgument = None,
    scenario: Scenarios = None,
    year: Years = None,
    case: Cases = None,
    settings: Set = None,
) -> None:
    """List every fault in a study, without solving."""
    from boundary_model.study.locate import find_study

    found = boundary_model.check(study, **chosen(scenario, year, case, settings))
    for message in found.filter(level="note")["message"]:
        print(f"Note: {message}")
    if faults := [Fault(**row) for row in found.filter(level="fault").drop("level").iter_rows(named=True)]:
        raise InputError(faults)
    print(f"No faults in {without_installed_paths(str(find_study(study).resolve()))}.")
