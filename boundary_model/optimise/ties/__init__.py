"""Choose among the schedules that cost the least, by a rule that is fair and continuous.

The choice is the one that minimises

    Σ slope × (value − rest)² / (2 × range)  +  Σ preference × value

over all the optima of a window. That is what would happen if every price rose very slightly with the share
of its range that is used. Equal prices then share pro rata, as far as the limits allow. The sum is strictly
convex, so there is one answer, whichever optimum the solver found, and it moves little when the inputs do.

`face` finds the variables that differ between optima, and `interior_point` minimises the sum over them.
"""

from boundary_model.optimise.ties.sharing import share_ties

__all__ = ["share_ties"]
