"""Pages and workbooks, drawn from stored results. docs/code.md says how an analysis adds its page."""

from boundary_model.report.blocks import (
    Block,
    Details,
    Figure,
    Headline,
    Notice,
    Page,
    Section,
    Selector,
    SideBySide,
    Table,
    Text,
)

__all__ = [
    "Block",
    "Details",
    "Figure",
    "Headline",
    "Notice",
    "Page",
    "Section",
    "Selector",
    "SideBySide",
    "Table",
    "Text",
]
