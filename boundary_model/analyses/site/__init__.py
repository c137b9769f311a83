"""Where to connect a plant or link: each zone's capital against the constraint cost that it adds."""
