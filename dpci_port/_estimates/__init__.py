"""From scores or summary statistics to an `Estimate`, by any method in the one table."""
