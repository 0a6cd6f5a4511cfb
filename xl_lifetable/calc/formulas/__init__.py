"""Rewriting stored formulas so that the engine calculates them as Excel would, or refusing to."""
