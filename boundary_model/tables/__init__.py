"""The one reader of users' files, and the writer."""

from boundary_model.tables.folders import find_table, in_any_case, list_tables, table_stem
from boundary_model.tables.names import name_key
from boundary_model.tables.options import OPTION_NAMES, ReadOptions
from boundary_model.tables.schema import Column, Schema
from boundary_model.tables.series import read_series
from boundary_model.tables.table import read_table
from boundary_model.tables.write import write_table
from boundary_model.tables.yaml_files import parse_yaml, read_yaml

__all__ = [
    "OPTION_NAMES",
    "Column",
    "ReadOptions",
    "Schema",
    "find_table",
    "in_any_case",
    "list_tables",
    "name_key",
    "parse_yaml",
    "read_series",
    "read_table",
    "read_yaml",
    "table_stem",
    "write_table",
]
