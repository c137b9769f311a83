"""`domain`: what a flow-based domain allows, as JAO's Nordic publication handbook works it out."""
