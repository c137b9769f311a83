"""Hourly profiles: wind, solar, demand and synthetic weather. Empty of imports, since numba is slow to load."""
