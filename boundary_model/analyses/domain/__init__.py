"""What a flow-based domain allows: the questions of JAO's Nordic publication handbook."""
