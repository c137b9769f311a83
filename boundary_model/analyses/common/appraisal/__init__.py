"""The pages of `reinforce`, `site` and `interconnect`."""
