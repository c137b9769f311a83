"""Security of supply by Monte Carlo, and what each interconnector adds to it."""
