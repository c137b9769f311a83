"""How much more interconnection pays, block by block, in each scenario."""
