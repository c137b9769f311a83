"""The maths, stated once in Pyomo, and the drivers that solve it window after window."""
