"""The maths, stated once in Pyomo, and the drivers that solve it window after window."""

from pyomo.common import dependencies as _dependencies

# When scipy is first imported, Pyomo has it load scipy.stats and much else, which takes longer than a
# year's market. Nothing here uses those, and scipy loads each of them by itself when it is asked for.
if hasattr(_dependencies.scipy_available, "_callback"):
    _dependencies.scipy_available._callback = None
