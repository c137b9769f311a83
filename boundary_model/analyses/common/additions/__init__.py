"""What a new plant or link is worth: connection siting, and the assessment of interconnection."""
