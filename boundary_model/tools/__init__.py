"""The commands and functions that are not analyses, a folder for each. The registry lists them."""
