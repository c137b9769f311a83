"""Great Britain's electricity constraint cost, by transmission boundary."""
