"""Results against what really happened."""
