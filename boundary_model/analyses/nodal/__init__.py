"""`nodal`: the least-cost dispatch of a grid, with a price at every bus."""
