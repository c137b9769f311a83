"""Which reinforcements to build and when, by least-worst regret, after the Network Options Assessment."""
