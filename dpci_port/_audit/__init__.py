"""Holding numbers to account: published claims, the source papers, and R."""
