"""A small sheet, and one ordinary call of every function that `recalc` calculates."""

CELLS = {
    "A": [0, 1, 5, 10, 15, "85+", None, None],
    "B": [80.5, 79.8, 75.9, 70.9, 66.0, 5.5, None, None],
    "C": ["Praha", "brno", "Třebíč", "PRAHA", "a*b", "1-4", None, "x"],
    "D": [3, 1, 4, 1, 5, 9, 2, 6],
    "E": [1.5, None, "text", 2.5, "=1/0", 4, 0, -2],
    "F": [2, 7, 1, 8, 2, 8, 1, 9],
}
BLANK, TEXT, ERROR, ZERO, NEGATIVE, FRACTION = "E2", "E3", "E5", "E7", "E8", "E4"
ONE_VALUE = (BLANK, TEXT, ERROR, ZERO, NEGATIVE, FRACTION, "")

# Functions, and the arguments that each is called with, parted by spaces.
_CALLS = {
    "PI NA TRUE FALSE": "",
    "ABS ATAN COS COSH DEGREES EXP FACT GAMMALN LN LOG10 RADIANS SIGN SIN SINH SQRT TAN TANH INT "
    "EVEN ISEVEN ISODD N NOT VALUE ISBLANK ISNUMBER ISTEXT ISNONTEXT ISLOGICAL ISERROR ISNA "
    "ISERR NORMSDIST": "D3",
    "ACOS ASIN NORMSINV NORM.S.INV": "0.3",
    "ROUND ROUNDUP ROUNDDOWN TRUNC FIXED": "1234.5675 3",
    "QUOTIENT COMBIN POWER LOG MOD FLOOR CEILING FLOOR.MATH CEILING.MATH MROUND": "11 3",
    "AVERAGE MAX MEDIAN MIN PRODUCT STDEV STDEV.P STDEV.S STDEVP SUM SUMSQ VAR VAR.P VAR.S VARP "
    "COUNT COUNTA DEVSQ GEOMEAN AND OR XOR CONCAT": "D1:D8 F1",
    "IF": "D1 D2 D3",
    "IFS": "D1 D2 D3 D4",
    "IFERROR IFNA CONCATENATE EXACT": "D1 D2",
    "CHOOSE": "2 D1 D2 D3",
    "SWITCH": "D1 1 C1 3 C2 C3",
    "LEN LOWER UPPER PROPER TRIM": "C3",
    "LEFT RIGHT REPT": "C3 2",
    "MID": "C3 2 3",
    "FIND SEARCH": '"a" C1 4',
    "CHAR": "65",
    "REPLACE": "C1 2 3 C2",
    "SUBSTITUTE": 'C1 "a" C2 2',
    "TEXTJOIN": '"," TRUE C1:C8',
    "TEXT": '1234.565 "#,##0.00"',
    "DATE": "2020 14 3",
    "YEAR MONTH DAY": "44000",
    "DAYS": "44000 43000",
    "EDATE EOMONTH": "44012 8",
    "MATCH": "7 A1:A8 1",
    "VLOOKUP": "7 A1:B8 2 TRUE",
    "HLOOKUP": "3 D1:F8 2 FALSE",
    "LOOKUP": "7 A1:A8 B1:B8",
    "INDEX": "A1:B8 3 2",
    "OFFSET": "D3 1 2",
    "INDIRECT": '"D3"',
    "ROW COLUMN ROWS COLUMNS COUNTBLANK": "A2:B8",
    "SUBTOTAL": "9 D1:D8",
    "SHEET": "",
    "COUNTIF": 'D1:D8 ">2"',
    "COUNTIFS": 'D1:D8 ">2" C1:C8 "p*"',
    "SUMIF AVERAGEIF": 'C1:C8 "praha" D1:D8',
    "SUMIFS AVERAGEIFS MAXIFS MINIFS": 'F1:F8 D1:D8 "<>1" A1:A8 "<10"',
    "SUMPRODUCT SUMXMY2 SLOPE INTERCEPT RSQ CORREL PEARSON": "D1:D8 F1:F8",
    "TREND GROWTH COVAR COVARIANCE.P": "D1:D8 F1:F8",
    "NPV": "0.03 D1:D8 F1",
    "LINEST LOGEST": "D1:D8 F1:F8 TRUE TRUE",
    "FORECAST FORECAST.LINEAR": "3 D1:D8 F1:F8",
    "SMALL LARGE QUARTILE QUARTILE.INC": "D1:D8 3",
    "PERCENTILE PERCENTILE.INC": "D1:D8 0.3",
    "RANK RANK.EQ": "4 D1:D8 1",
    "MDETERM MINVERSE TRANSPOSE": "A2:B3",
    "MMULT": "A2:B3 A4:B5",
    "NORM.S.DIST": "0.7 TRUE",
    "NORMDIST NORM.DIST GAMMADIST GAMMA.DIST": "3 2 1.5 TRUE",
    "NORMINV NORM.INV GAMMAINV GAMMA.INV": "0.3 2 1.5",
    "CHIDIST CHISQ.DIST.RT CHIINV CHISQ.INV.RT CHISQ.INV T.INV": "0.3 4",
    "CHISQ.DIST POISSON POISSON.DIST": "3 4 TRUE",
    "BINOMDIST BINOM.DIST": "3 10 0.2 TRUE",
}
CALLS = {name: text.split() for names, text in _CALLS.items() for name in names.split()}

# LibreOffice 7.4 lacks these, so it is given the same thing in older words.
NEWER = {
    "XLOOKUP(5,A1:A8,B1:B8)": "VLOOKUP(5,A1:B8,2,FALSE)",
    "XLOOKUP(7,A1:A8,B1:B8,,-1)": "LOOKUP(7,A1:A8,B1:B8)",
    "XLOOKUP(7,D1:D8,F1:F8,,1)": 'INDEX(F1:F8,MATCH(MINIFS(D1:D8,D1:D8,">=7"),D1:D8,0))',
    'XLOOKUP(7,A1:A8,B1:B8,"none")': 'IFNA(VLOOKUP(7,A1:B8,2,FALSE),"none")',
    "XLOOKUP(E5,A1:A8,B1:B8,0)": "VLOOKUP(E5,A1:B8,2,FALSE)",
    'XMATCH("třebíč",C1:C8)': 'MATCH("třebíč",C1:C8,0)',
    "XMATCH(1,D1:D8,0,-1)": "MAX((D1:D8=1)*ROW(D1:D8))",
    "SUM(FILTER(F1:F8,D1:D8>3))": 'SUMIF(D1:D8,">3",F1:F8)',
    'FILTER(F1:F8,D1:D8>30,"none")': '"none"',
    "SEQUENCE(3,1,5,2)": "ROW(A1:A3)*2+3",
    "LET(x,D1:D3,y,x*2,y+x)": "D1:D3*3",
    "TAKE(A1:B5,-3,1)": "A3:A5",
    "DROP(A1:B4,1,1)": "B2:B4",
    "CHOOSECOLS(A1:D3,4)": "D1:D3",
    "CHOOSEROWS(D1:D8,-3,7,8)": "D6:D8",
    "VSTACK(D1:D2,D3)": "D1:D3",
    "HSTACK(A1:A3,B1:B3)": "A1:B3",
    "SINGLE(D3)": "D3",
}
EVERYDAY = [
    *(f"{left}{sign}{right}" for sign in ("+", "-", "*", "/", "^", "&", "=", "<>", "<", ">=")
      for left in ("D1", BLANK, TEXT, ERROR) for right in ("D3", BLANK, TEXT, ZERO)),
    "0.1+0.2=0.3", "ROUND(2.675,2)", "ROUND(1.005*1000,0)", 'C3="TŘEBÍČ"', '1/3&""', "-2^2", "50%",
    '"12"+1', 'COUNTIF(C1:C8,"1-4")', 'COUNTIF(A1:A8,"85+")', 'MATCH("85+",A1:A8,0)',
    'COUNTIF(C1:C8,"a~*b")', 'COUNTIF(C1:C8,"")', 'COUNTIF(C1:C8,"<>")', "MATCH(1E+99,B1:B8)",
    "SUM(D3:D1)", "SUM(D:D)", "SUM(D1:INDEX(D1:D8,4))", "SUM(OFFSET(D1,1,0,3,1))", "SUM({1,2}*2)",
    "SUM(COUNTIF(D1:D8,{1,9}))", "SUMPRODUCT((D1:D8>2)*F1:F8)", "SUM(INDEX(A1:B5,0,2))",
    'TEXT(0.256,"0.0%")', 'TEXT(12345,"0.00E+00")', 'SUMIF(D:D,">3",F:F)',
    "LOOKUP(2,1/(D1:D8>4),F1:F8)",
]  # fmt: skip
