"""The command `profiles`: case collections from the weather generator or from measured weather."""
