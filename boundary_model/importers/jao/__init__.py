"""Flow-based domains from the Joint Allocation Office's publication tool: reading them, and fetching them."""
