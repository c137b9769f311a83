"""The pages of `domain` and `couple`."""
