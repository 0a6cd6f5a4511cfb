"""What every method shares: age groups, counts, options, identities and the table."""
