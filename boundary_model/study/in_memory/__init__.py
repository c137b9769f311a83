"""What lies behind `Study`: building a study's files in memory, reading them as frames, and changing them."""
