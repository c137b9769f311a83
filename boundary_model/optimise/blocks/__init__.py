"""One Pyomo block to a file: its variables, its constraints, and how a window's numbers go into them.

Energy is in MWh per step, so duals are per MWh. `offers`, `storage` and `transfers` are changes from a
starting schedule, and are all zero when nothing moves. `network` balances and limits them. The other blocks
are *optional*: they add rules on top of those moves, and are in the model only if the system uses them.

Whatever varies with time is a bound, a cost, or the right-hand side of a constraint. A constraint `name`
takes its right-hand side from the mutable parameter `name_rhs`.
"""
