"""What is proved to give Excel's results. Any other function is reported, never calculated.

`tests/calc/test_differential.py` tries everything here, in `overrides/` and in
`formulas/special_forms.py` against LibreOffice. `Signature` explains the letters.
"""

from xl_lifetable.calc.overrides.registry import Signature

_LISTED = {
    "-> n": "PI NOW TODAY RAND",
    "-> v": "NA TRUE FALSE",
    "n -> n": """ABS ACOS ASIN ATAN COS COSH DEGREES EXP FACT GAMMALN LN LOG10 RADIANS SIGN SIN SINH
        SQRT TAN TANH""",
    "nn -> n": "RANDBETWEEN",
    "b -> v": "NOT",
    "l* -> n": "AVERAGE MAX MIN SUM SUMSQ",
    "c* -> n": "COUNT",
    "r* -> n": "COUNTA",
}
BY_THE_ENGINE = {
    name: Signature.parse(signature)
    for signature, names in _LISTED.items()
    for name in names.split()
}
VOLATILE = frozenset(("NOW", "TODAY", "RAND", "RANDBETWEEN"))
# What Excel makes of a skipped argument of these is not known here.
NOT_WITH_SKIPS = frozenset(
    "AND OR XOR GEOMEAN DEVSQ NPV IFS SWITCH MROUND FLOOR.MATH CEILING.MATH EDATE EOMONTH".split()  # noqa: SIM905
)
