"""The pages of `nodal` and `review`."""
