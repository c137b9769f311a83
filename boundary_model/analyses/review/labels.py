"""Labels in the results of `review`, which its page looks up."""

MAIN = "main"  # the case with no sensitivity
PRESENT = "present"  # today's layout of zones
SHORT_TERM, LONG_TERM = "short-term", "long-term"
