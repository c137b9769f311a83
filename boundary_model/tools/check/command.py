"""The commands `init` and `check`."""

from pathlib import Path
from typing import Annotated

import typer

from boundary_model.cli.options import Cases, Scenarios, Set, StudyArgument, Years, chosen
from boundary_model.faults import Fault, InputError


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put the copy.")],
    example: Annotated[
        str | None,
        typer.Option("--example", metavar="NAME", help="Copy this example, such as nordic, instead."),
    ] = None,
) -> None:
    """Copy the GB study, or an example, into a folder, to edit."""
    from boundary_model.tools.init.job import init as copy_study

    copy_study(folder, example=example)
    if example is not None:
        print(f"The example is in {folder}. Its README.md says what it holds and how to run it.")
        return
    print(f"The GB study is in {folder}. Its scenarios are in {folder / 'inputs' / 'scenarios.yaml'}.")
    print(f"Next: boundary-model run {folder} --year 2030")


def check(
    study: StudyArgument = None,
    scenario: Scenarios = None,
    year: Years = None,
    case: Cases = None,
    settings: Set = None,
) -> None:
    """List every fault in a study, without solving."""
    from boundary_model.study.locate import find_study
    from boundary_model.tools.check.job import check as check_study

    found = check_study(study, **chosen(scenario, year, case, settings))
    for message in found.filter(level="note")["message"]:
        print(f"Note: {message}")
    if faults := [Fault(**row) for row in found.filter(level="fault").drop("level").iter_rows(named=True)]:
        raise InputError(faults)
    print(f"No faults in {find_study(study).resolve()}.")
