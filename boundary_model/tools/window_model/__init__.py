"""window_model."""
