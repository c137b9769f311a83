"""Messages name flags on the command line, and arguments in Python."""

import ast
import re
from pathlib import Path

import pytest

import boundary_model
from boundary_model.wording import for_caller, on_command_line, place_for_caller
from tests.support.commands import command
from tests.support.studies import write_study


@pytest.mark.parametrize(
    ("argument", "value", "flag", "text"),
    [
        ("workers", 0, "--workers", "0"),
        ("scenarios", "typo", "--scenario", "typo"),
        ("years", "soon", "--year", "soon"),
        ("cases", "typo", "--case", "typo"),
        ("settings", {"voll": -1}, "--set", "voll=-1"),
    ],
)
def test_each_caller_is_told_of_what_it_gave(tmp_path, argument, value, flag, text):
    study = write_study(tmp_path)
    with pytest.raises(boundary_model.InputError, match=f"^{argument}: "):
        boundary_model.run(study, **{argument: value})
    assert command("run", flag, text, cwd=study).stderr.startswith(f"{flag}: ")


@pytest.mark.parametrize(
    ("written", "in_python"),
    [
        ("is a file; --out takes a folder", "is a file; `out` takes a folder"),
        ("give --force to replace it", "give `force=True` to replace it"),
        ("with --set rate=0.85, or 1", "with `settings={'rate': 0.85}`, or 1"),
        ("--set currency=EUR overrides it", "`settings={'currency': 'EUR'}` overrides it"),
        ("--set status=... names none", "`settings={'status': ...}` names none"),
        ("--set 'zones={Loch A: north}' does", "`settings={'zones': {'Loch A': 'north'}}` does"),
        ("--set groups has no effect", "`settings['groups']` has no effect"),
        ("`init DIR --example nordic` shows one", "`init DIR --example nordic` shows one"),
        ("unknown plant '--out'", "unknown plant '--out'"),
    ],
)
def test_advice_is_put_in_the_callers_terms(written, in_python):
    assert for_caller(written) == in_python
    with on_command_line():
        assert for_caller(written) == written


def test_a_files_name_is_never_rewritten():
    assert place_for_caller("runs --year 2030/plants.csv") == "runs --year 2030/plants.csv"


def test_every_flag_that_a_message_names_has_an_argument():
    package = Path(boundary_model.__file__).parent
    left = []
    for path in package.rglob("*.py"):
        if path.relative_to(package).parts[0] in ("cli", "report", "wording.py") or path.name == "command.py":
            continue
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                left += re.findall(r"--[a-z][a-z-]*", re.sub(r"`[^`]*`", "", for_caller(node.value)))
    assert left == []
