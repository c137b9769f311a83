"""Files at the project's root that repeat a fact stated elsewhere must agree with it."""

import tomllib
from pathlib import Path

import yaml

from boundary_model import __version__

ROOT = Path(__file__).parent.parent


def text(name):
    return (ROOT / name).read_text("utf-8")


def test_pre_commit_runs_the_checks_that_ci_runs():
    after_installing = text(".ci/run").partition("pip install")[2].splitlines()[1:]
    # The line in brackets tries the installed wheel, which a working copy does not have.
    checks = [line for line in after_installing if line and not line.startswith(("#", "("))]
    (local,) = yaml.safe_load(text(".pre-commit-config.yaml"))["repos"]
    assert "mypy" in checks
    assert [hook["entry"] for hook in local["hooks"]] == checks


def test_the_citation_names_this_release_and_its_licence():
    citation = yaml.safe_load(text("CITATION.cff"))
    project = tomllib.loads(text("pyproject.toml"))["project"]
    assert citation["title"] == project["name"]
    assert citation["version"] == __version__
    assert citation["license"] == project["license"] == text("LICENSE").split()[0]
