"""What every method shares: age groups, counts, options, identities and rules for ax."""
