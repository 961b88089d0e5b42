"""Results as text, CSV and JSON. Nothing here computes a statistic."""
