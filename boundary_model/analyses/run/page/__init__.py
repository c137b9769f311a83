"""The page of `run`, a file for each group of charts."""

from boundary_model.analyses.run.page.layout import page

__all__ = ["page"]
