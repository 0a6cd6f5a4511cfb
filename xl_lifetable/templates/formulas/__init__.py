"""A life table as ordinary Excel 2016 formulas.

The steps are written for numpy. Given a `Term` in place of an array, the same code writes its own
formula, so the numbers and the formulas cannot drift apart.
"""
