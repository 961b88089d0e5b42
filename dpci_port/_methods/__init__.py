"""The interval methods, as pure functions of numbers.

Each takes a backend `be`, the statistics that it needs, and `tail`, the probability left beyond
each limit, and returns the two limits. Arguments are trusted here; the table of methods checks
them.
"""
