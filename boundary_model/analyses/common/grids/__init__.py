"""What `nodal` and `review` share: a grid read from its tables, its nodal dispatch, and its map."""
