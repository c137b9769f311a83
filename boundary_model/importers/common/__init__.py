"""What the importers share: their settings and result, and readers of columns, hours and units."""
