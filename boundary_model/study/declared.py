"""The tables and settings that the analyses add to a study.

An analysis declares them in its `inputs.py`: `TABLES` holds a schema for each table in `inputs/`, and
`STUDY_SETTINGS` is the group that a scenario may set. They are found by name when a study is first read,
so this layer depends on no analysis.
"""

from functools import cache

from pydantic import create_model

from boundary_model.registry import input_modules
from boundary_model.system.setting_types import Frozen
from boundary_model.system.settings import Settings
from boundary_model.tables import Schema


@cache
def analysis_tables() -> dict[str, Schema]:
    """The schema of each table in `inputs/` that only an analysis reads, by the table's name."""
    return {
        name: schema for module in input_modules() for name, schema in getattr(module, "TABLES", {}).items()
    }


@cache
def settings_groups() -> tuple[type[Frozen], ...]:
    """A run's own settings, then each analysis's."""
    groups = (module.STUDY_SETTINGS for module in input_modules() if hasattr(module, "STUDY_SETTINGS"))
    return tuple(dict.fromkeys((Settings, *groups)))


@cache
def study_settings() -> type[Frozen]:
    """Every setting that a scenario may have, as one group."""
    return create_model("StudySettings", __base__=settings_groups())
