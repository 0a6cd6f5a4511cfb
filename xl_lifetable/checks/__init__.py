"""Warnings about counts, about a finished table, and about tables beside their siblings."""
