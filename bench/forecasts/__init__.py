"""The GB study beside NESO's forecasts, and what each difference is owed to."""
