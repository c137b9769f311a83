"""`run`: the constraint cost of each scenario, year and case collection, by boundary."""
