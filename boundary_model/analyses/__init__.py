"""The analyses, a folder for each. The registry lists them, and what several share is in `common`."""
