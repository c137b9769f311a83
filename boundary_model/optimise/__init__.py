"""The maths, stated once in Pyomo, and the drivers that solve it window after window."""

from contextlib import suppress

from pyomo.common import dependencies as _dependencies

# When scipy is first imported, Pyomo has it load scipy.stats and much else, which takes longer than a
# year's market. Nothing here uses those, and scipy loads each of them by itself when it is asked for.
# Pyomo has no public switch for that, so this is the one use of its private parts. The attribute is gone if
# scipy was imported first, and may go from Pyomo. Then scipy.stats is loaded, and only start-up is slower.
with suppress(AttributeError, TypeError):
    if _dependencies.scipy_available._callback:
        _dependencies.scipy_available._callback = None
