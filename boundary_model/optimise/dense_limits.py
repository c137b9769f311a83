"""Limits with dense sensitivities, as a grid's PTDFs are.

Pyomo would expand each such limit into a term for every move, in every step, whenever the set of limits
changed. So the model is compiled with one limit for each zone, on its injection alone, and the real limits
are weighted sums of those rows.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from boundary_model.optimise.program import Program
from boundary_model.system import Floats


def is_dense(sensitivity: Floats) -> bool:
    """Whether these are a grid's sensitivities, and not those of boundaries, which are 0 and ±1."""
    return bool((sensitivity % 1).any())


def with_limits(by_zone: Program, sensitivity: Floats) -> Program:
    """The program with the real limits in place of its zones' rows. Its Pyomo model still has those."""
    zone_rows = by_zone.rows["limit"]
    others = np.setdiff1d(np.arange(by_zone.by_row.shape[0]), zone_rows)
    if sensitivity.ndim == 3:
        weights = [sparse.csr_array(in_step) for in_step in sensitivity]
    else:
        weights = [sparse.csr_array(sensitivity)] * len(zone_rows)
    limits = (in_step @ by_zone.by_row[rows] for in_step, rows in zip(weights, zone_rows, strict=True))
    whole = sparse.vstack([by_zone.by_row[others], *limits], format="csr")
    whole.sort_indices()
    added = whole.shape[0] - len(others)
    rows = {name: np.searchsorted(others, where) for name, where in by_zone.rows.items()}
    rows["limit"] = len(others) + np.arange(added).reshape(len(zone_rows), sensitivity.shape[-2])
    lower, upper, rhs = by_zone.stated
    return replace(
        by_zone,
        state_model=lambda: by_zone.statement._replace(constraints=[]),
        by_row=whole,
        by_column=sparse.csr_array(whole.T),
        equality=np.append(by_zone.equality[others], np.zeros(added, dtype=bool)),
        stated=(lower, upper, np.append(rhs[others], np.zeros(added))),
        rows=rows,
        _derived={},
    )
