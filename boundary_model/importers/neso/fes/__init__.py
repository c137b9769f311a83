"""NESO's Future Energy Scenarios: supply, demand, Europe, and figures by grid supply point."""
