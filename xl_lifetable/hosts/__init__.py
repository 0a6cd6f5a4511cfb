"""A thin adapter for each spreadsheet program, and the checks that it is installed."""
