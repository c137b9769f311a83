"""What `site` and `interconnect` share: the worth of a new plant or link, from runs with and without it."""
