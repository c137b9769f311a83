"""What `reinforce`, `site` and `interconnect` share: present values, regret, and the frame of their jobs."""
