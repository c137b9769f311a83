"""One Pyomo block to a file: its variables, its constraints, and how a window's numbers go into them.

Variables are energy in a step (MWh) and are changes from a starting schedule. The matrix therefore does
not depend on a step's length, duals are per MWh, and all variables at zero means that nothing moves.

Whatever varies with time is a bound, a cost, or the right-hand side of a constraint. A constraint
`name` takes its right-hand side from the mutable parameter `name_rhs`.
"""
