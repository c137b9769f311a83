"""`couple`: one study, cleared on transfer capacities and on a flow-based domain."""
