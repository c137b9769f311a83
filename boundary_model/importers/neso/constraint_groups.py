"""NESO's operational constraint groups, and the ETYS boundaries that they stand for."""

import re

import polars as pl
from pydantic import Field

from boundary_model.importers.common.columns import translated
from boundary_model.importers.common.import_job import ImportJob
from boundary_model.importers.common.settings import Renaming
from boundary_model.tables import ReadOptions, name_key

# From the headers of NESO's year-ahead limits. A group keeps its stem when it is renumbered.
# ETYS now gives B7a where it gave B7, so that group answers to either name.
_BOUNDARIES = {
    r"scotex": "B6",
    r"haretorim": "B6 reverse",
    r"sse-sp\d*": "B4",
    r"ssen-s\d*": "B2",
    r"s?sharn\d*": "B7|B7a",
    r"nkilgrmo|sse\+grm": "B5",
    r"estex": "B15",
    r"seimp(pr\d*)?": "LE1",
    r"swalex": "SW1",
}


class GroupSettings(ReadOptions):
    """The settings of an import that names constraint groups."""

    groups: Renaming = Field(
        {},
        description="A group's boundary, as `{ESTEX: SC3, HARSPNBLY: B6 reverse, SWALEX: null}`.",
    )


def group_name(text: str) -> str:
    """A group's bare name: `SCOTEX` for `B6 - SCOTEX`, and `SSHARN3` for `SSHARN3 (With HVDC)`."""
    words = name_key(text).upper().rstrip(".").split(" - ")[-1]
    bare = re.sub(r"^(B|SW|LE)\d+A?( IMPORT)? (?=\w)|\(.*\)| ASACS$", "", words)
    return bare.replace(" ", "")


def usual_boundary(group: str) -> str | None:
    """The boundary that a group stands for, or None if none is known."""
    return next(
        (name for pattern, name in _BOUNDARIES.items() if re.fullmatch(pattern, name_key(group))), None
    )


def boundaries_of(job: ImportJob[GroupSettings], groups: pl.Series) -> pl.DataFrame:
    """A row for each `group`, with its `boundary` and the `direction` in which it limits it.

    The boundary is null if none is known, and may be several joined by `|`.
    """
    present = groups.unique().sort().to_list()
    chosen = {group_name(name): boundary for name, boundary in job.settings.groups.items()}
    job.note_unmatched("groups", chosen, "group", present)

    def boundary_of(group: str) -> str | None:
        return chosen.get(group, usual_boundary(group))

    table = pl.DataFrame({"group": present})
    boundary = translated(table["group"], boundary_of)
    reverse = r"(?i)\s+reverse$"
    direction = pl.when(boundary.str.contains(reverse)).then(pl.lit("reverse")).otherwise(pl.lit("defined"))
    return table.with_columns(boundary=boundary.str.replace(reverse, ""), direction=direction)
