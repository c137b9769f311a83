"""`report`: the page of stored results, drawn again."""
