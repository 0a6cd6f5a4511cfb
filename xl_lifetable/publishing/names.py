"""The defined names by which a workbook of ours tells `fill` what it is."""

FITTED_NAME = "lt_fitted"  # Its fitted rates are values.
DEMANDED_NAME = "lt_demanded"  # It was adopted. These inputs must be given anew for each period.
STALE_NAME = "lt_stale"  # The cells that list what the user must update by hand.
STALE_SEX = "the sex, if you fill another, at"  # How one of those cells starts.
