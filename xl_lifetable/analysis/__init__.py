"""Questions asked of a table or of its counts."""
