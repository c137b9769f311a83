"""The one reader of users' files, and the writer."""
