"""Statistics of the Department for Energy Security and Net Zero: lists of plants, and fuel prices."""
