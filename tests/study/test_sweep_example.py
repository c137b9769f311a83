"""The manual's sweep of B6's capability, run as it is written on the whole GB study."""

import re
from itertools import pairwise
from pathlib import Path

import polars as pl
import pytest

PAGE = Path(__file__).parents[2] / "docs" / "python.md"


def test_the_sweep_is_short_writes_no_file_and_shows_diminishing_returns(tmp_path, monkeypatch):
    example = re.search(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)[1]
    assert len(example.splitlines()) <= 15
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(example, names)
    assert list(tmp_path.iterdir()) == []

    (line,) = names["figure"].data
    savings = [before - after for before, after in pairwise(line.y)]
    assert len(line.x) == 5
    # Each step only relaxes a limit, and the optimum of a linear program is convex in it.
    assert savings == sorted(savings, reverse=True)
    assert savings[0] > 0
    assert savings[-1] >= 0

    def capacity_mw(study):
        plants = study.table("plants", scenario="holistic_transition", year=2030)
        return plants.select(pl.sum("capacity_mw")).item()

    assert capacity_mw(names["trial"]) - capacity_mw(names["bm"].Study.gb()) == pytest.approx(2000)
