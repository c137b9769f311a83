"""The page of `backcast`, and the tables that the terminal shares with it."""
