"""`history`: a study of a real period, from published series, with its outturn."""
