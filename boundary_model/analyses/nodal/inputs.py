"""The settings of `nodal`. A grid's tables are in `importers/grids/tables.py`."""

from boundary_model.analyses.common.grids.inputs import GridSettings


class NodalSettings(GridSettings):
    """The settings of `nodal`."""


GRID_SETTINGS = NodalSettings
