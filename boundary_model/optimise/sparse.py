"""A sparse matrix in the form that compiled kernels take."""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from boundary_model.system import Floats

# Unsigned, so that numba need not allow for indices that count from the end.
Indices = NDArray[np.uint32]
# In a kernel, `int` leaves an index unsigned.
signed = cast(Callable[[int], int], np.int64)


class Sparse(NamedTuple):
    """A compressed sparse matrix. Line k, a row or a column, runs from `starts[k]` up to `starts[k + 1]`."""

    starts: Indices
    indices: Indices
    values: Floats

    @classmethod
    def of(cls, matrix: sparse.sparray) -> "Sparse":
        """The matrix's rows."""
        rows = sparse.csr_array(matrix)
        return cls(rows.indptr.astype(np.uint32), rows.indices.astype(np.uint32), rows.data.copy())
