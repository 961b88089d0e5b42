"""Tables in and out: the one reader, and output files that are written whole."""
