"""Whole tables from raw input, one or many: the Python interface."""
