"""NESO's operational constraint groups, and the ETYS boundaries that they stand for."""

import re
from collections.abc import Iterable

from boundary_model.faults import unknown
from boundary_model.importers.common.choices import Choices
from boundary_model.tables import name_key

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


def group_name(text: str) -> str:
    """`SCOTEX` for `B6 - SCOTEX` and `SCOTEX ASACS`, and `SSHARN3` for `SSHARN3 (With HVDC)`."""
    words = name_key(text).upper().rstrip(".").split(" - ")[-1]
    bare = re.sub(r"^(B|SW|LE)\d+A?( IMPORT)? (?=\w)|\(.*\)| ASACS$", "", words)
    return bare.replace(" ", "")


def boundary_of(group: str, choices: Choices) -> tuple[str | None, str]:
    """The boundary's name, or several joined by `|`, and the direction in which the group limits it."""
    own = {name_key(group_name(name)): boundary for name, boundary in choices.mapping("groups").items()}
    known = (name for pattern, name in _BOUNDARIES.items() if re.fullmatch(pattern, name_key(group)))
    name = own.get(name_key(group), next(known, None))
    if name and name.lower().endswith(" reverse"):
        return name[: -len(" reverse")].strip(), "reverse"
    return name, "defined"


def unused_groups(groups: Iterable[str], choices: Choices) -> list[str]:
    """A note for each group of the setting `groups` that the files do not have."""
    present = list(groups)
    absent = [name for name in map(group_name, choices.mapping("groups")) if name not in present]
    return [f"--set groups has no effect on an {unknown('group', name, present)}" for name in absent]
