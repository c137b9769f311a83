"""`download`: fetch a flow-based domain from JAO."""
