"""Whole jobs, from files to files. The commands and Python both call these."""
