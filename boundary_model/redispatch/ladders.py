"""Cut a move's volume into the steps of its unit's ladder."""

from dataclasses import dataclass

import numpy as np

from boundary_model.system import Floats
from boundary_model.system.ladders import LadderSteps


@dataclass(frozen=True)
class SteppedVolumes:
    """How much of each unit's move is at its first price, and how much at each deeper step."""

    first_mw: Floats  # step of time × unit
    deeper_mw: Floats  # step of time × step of a ladder


def in_steps(
    ladder: LadderSteps, size_mw: Floats, room_mw: Floats, moved_mw: Floats | None
) -> SteppedVolumes:
    """Share out each unit's `room_mw`, which begins once it has been moved by `moved_mw`.

    Depth is a share of `size_mw`. All three are step of time × unit. `room_mw` becomes the first volume.
    """
    unit = ladder.unit
    before_mw = 0.0 if moved_mw is None else moved_mw[:, unit]
    room = np.maximum(room_mw[:, unit], 0)
    is_last = np.isinf(ladder.end)
    begins_mw = np.clip(ladder.depth * size_mw[:, unit] - before_mw, 0, room)
    ends_mw = np.clip(np.where(is_last, 0, ladder.end) * size_mw[:, unit] - before_mw, 0, room)
    laddered, shallowest = np.unique(unit, return_index=True)
    room_mw[:, laddered] = begins_mw[:, shallowest]
    return SteppedVolumes(room_mw, np.where(is_last, room, ends_mw) - begins_mw)
