"""`check`: every fault in a study, without solving."""
