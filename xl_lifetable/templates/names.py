"""The defined names by which a workbook tells `fill` what it is."""

import re

INPUT_PREFIX = "lt_in_"
METHOD_NAME = "lt_method"  # It is a built-in template of this method.
RESULT_NAME = "table_ex"
RECORD_NAME = "lt_record"  # The rows that say how a workbook was made.
FITTED_NAME = "lt_fitted"  # Its fitted rates are values.
DEMANDED_NAME = "lt_demanded"  # It was adopted. These inputs must be given anew for each period.
EDITION_NAME = "lt_edition"  # What a new period does to an adopted workbook: one of these two.
NEW_SHEET = "new sheet"
REFILL = "refill"
ISSUED_NAME = "lt_issued"  # The cells that list where it differs from the publication as issued.
STALE_NAME = "lt_stale"  # Without an edition: the cells that list what to update by hand.
STALE_SEX = "the sex, if you fill another, at"  # How one of those cells starts.
# The suffix tells a workbook's tables apart: by sex, and by a number if they share that.
INPUT = re.compile(
    rf"{INPUT_PREFIX}(?P<key>.+?)(?P<suffix>(?:_(?P<sex>male|female|total)(?:_\d+)?)?)"
)


def input_name(key: str, suffix: str = "") -> str:
    return INPUT_PREFIX + key + suffix
