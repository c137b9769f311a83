"""`review`: the bidding-zone review, by the method of ACER Decision 29/2020."""
