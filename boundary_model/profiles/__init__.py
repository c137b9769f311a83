"""Hourly profiles of wind, solar, demand and prices, from the weather generator or from measured weather.

Nothing is imported here, since numba is slow to load.
"""
