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
    """A boundary's sensitivities are 0 and ±1."""
    return bool((sensitivity % 1).any())


def with_limits(by_zone: Program, sensitivity: Floats) -> Program:
    """The result is a matrix alone: its Pyomo model still holds the zones' rows."""
    zone_rows, matrix = by_zone.rows["limit"], by_zone.by_row
    others = np.setdiff1d(np.arange(matrix.shape[0]), zone_rows)
    weights = (
        map(sparse.csr_array, sensitivity)
        if sensitivity.ndim == 3
        else [sparse.csr_array(sensitivity)] * len(zone_rows)
    )
    limits = (in_step @ matrix[rows] for in_step, rows in zip(weights, zone_rows, strict=True))
    whole = sparse.vstack([matrix[others], *limits], format="csr")
    whole.sort_indices()
    added = whole.shape[0] - len(others)
    rows = {name: np.searchsorted(others, where) for name, where in by_zone.rows.items()}
    rows["limit"] = len(others) + np.arange(added).reshape(len(zone_rows), sensitivity.shape[-2])
    lower, upper, rhs = by_zone.stated
    return replace(
        by_zone,
        constraints=[],
        by_row=whole,
        by_column=sparse.csr_array(whole.T),
        equality=np.append(by_zone.equality[others], np.zeros(added, dtype=bool)),
        stated=(lower, upper, np.append(rhs[others], np.zeros(added))),
        rows=rows,
        _derived={},
    )
