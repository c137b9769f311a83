"""What `domain` and `couple` share: the two-dimensional slice of a domain, and its figures."""
