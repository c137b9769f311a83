"""import_file."""
