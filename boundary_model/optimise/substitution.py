"""Substitute out the variables that only name a sum of others, so that HiGHS has fewer rows to carry.

Such a variable has no cost, no bound that can bind, and a coefficient of 1 in the equality that defines it.
Rows and columns keep their places: those that are substituted out are left empty.
"""

from scipy import sparse

from boundary_model.optimise.program import Program, flat_positions
from boundary_model.system import Floats

_DEFINED_BY = {"output": "output_is"}


class SubstitutedProgram:
    """A program's matrix, with the variables that only name a sum substituted out."""

    def __init__(self, program: Program) -> None:
        names = _DEFINED_BY.keys() & program.columns.keys()
        self.columns = flat_positions(program.columns, names)
        self.rows = flat_positions(program.rows, (_DEFINED_BY[name] for name in names))
        self._uses = program.by_row[:, self.columns]
        self._definitions = program.by_row[self.rows]
        self.by_row, self.by_column = program.by_row, program.by_column
        if names:
            self.by_row = sparse.csr_array(program.by_row - self._uses @ self._definitions)
            self.by_column = sparse.csr_array(self.by_row.T)

    def rhs(self, stated: Floats) -> Floats:
        """The right-hand sides after the substitution."""
        return stated - self._uses @ stated[self.rows]

    def restore(self, stated_rhs: Floats, values: Floats, duals: Floats) -> None:
        """Fill in the values and duals that were left out, which must be zero until then."""
        values[self.columns] = stated_rhs[self.rows] - self._definitions @ values
        duals[self.rows] = -(duals @ self._uses)
