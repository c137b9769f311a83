"""The logger `boundary_model`, through which Python callers get a job's notes and warnings."""

import logging
from collections.abc import Iterable

LOGGER = logging.getLogger("boundary_model")


def log_findings(notes: Iterable[str], warnings: Iterable[str] = ()) -> None:
    """Log notes, which say how input was read, at INFO, and what bears on the figures at WARNING."""
    for note in notes:
        LOGGER.info(note)
    for warning in warnings:
        LOGGER.warning(warning)
