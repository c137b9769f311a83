"""What the importers share: their settings and result, and the reading of columns, hours, units and markets."""
