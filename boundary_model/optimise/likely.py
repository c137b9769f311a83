"""Guess which moves a window will need, so that the rest can be left out at first.

A wrong guess costs time and nothing else: the solver checks every move that was left out.
"""

import numpy as np

from boundary_model.optimise.blocks.offers import Moves
from boundary_model.system import Bools, Floats

# Relieving one limit tends to load another, so more is lined up than the excess itself.
_EXCESS_MARGIN = 1.25


def likely_moves(
    moves: Moves, price: Floats, spare_mwh: Floats, sensitivity: Floats, headroom_mwh: Floats
) -> Bools:
    """Step × move. `sensitivity` is limit × move.

    In every step: the moves nearest to the market's `price`, for `spare_mwh` each way. For each limit
    that is exceeded: the nearest moves that would relieve it, for its excess and some more.
    """
    order = np.argsort(np.abs(moves.price - price[:, None]), axis=1)
    likely = np.zeros(order.shape, dtype=bool)
    step, limit = np.nonzero(headroom_mwh < 0)
    effect = sensitivity[limit[:, None], order[step]]
    middle = (sensitivity.max(axis=1, initial=0) + sensitivity.min(axis=1, initial=0))[limit, None] / 2
    needed_mwh = (spare_mwh[step] / 4 - _EXCESS_MARGIN * headroom_mwh[step, limit])[:, None]
    for room_mwh, relieves in ((moves.up_mwh, effect < middle), (-moves.down_mwh, effect > middle)):
        nearest_first = np.take_along_axis(room_mwh, order, axis=1)
        likely |= _first(nearest_first, spare_mwh[:, None])
        row, position = np.nonzero(_first(nearest_first[step] * relieves, needed_mwh))
        likely[step[row], position] = True
    np.put_along_axis(likely, order, likely.copy(), axis=1)
    return likely


def _first(room_mwh: Floats, wanted_mwh: Floats) -> Bools:
    """In each row, the moves that it takes to make up what is wanted."""
    return (np.cumsum(room_mwh, axis=1) - room_mwh <= wanted_mwh) & (room_mwh > 0)
