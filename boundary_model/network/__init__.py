"""Views of the grid, each reduced to linear limits on the zones' net injections."""
