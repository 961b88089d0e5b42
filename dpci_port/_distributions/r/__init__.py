"""The ``r`` backend: what R prints, from the textbook formulas behind R's approximations."""
