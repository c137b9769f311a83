"""Hourly profiles of wind, solar, demand and prices. No imports here, since numba is slow to load."""
