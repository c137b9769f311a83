"""The tool `window_model`, which gives one window of a run as a Pyomo model."""
