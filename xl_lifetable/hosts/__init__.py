"""A thin adapter for each place that calculates: Excel, LibreOffice, and no program at all."""
