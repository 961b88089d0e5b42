"""How the methods behave: exact coverage, simulation and sample size."""
