"""Result tables, and the folder in which they are stored."""

from boundary_model.results.stored import Results, open_results
from boundary_model.results.writer import ResultWriter

__all__ = ["ResultWriter", "Results", "open_results"]
