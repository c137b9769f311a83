"""Turbines' power curves, which turn weather into output. `profiles/` reads the weather itself."""
