"""The spreadsheet functions that the evaluator takes. A formula with any other is not computed.

A signature has a letter for each argument; the last letter, or the last two after a space, repeat:

    v  one value          t  one value, as text      b  a branch, returned as it is
    r  a range            a  a range or any array    j  a range, as texts
"""

_BY_SIGNATURE = {
    "v": """
        ABS ACOS ACOSH ASIN ASINH ATAN ATAN2 ATANH COS COSH SIN SINH TAN TANH DEGREES RADIANS PI
        EXP LN LOG LOG10 SQRT POWER SIGN INT TRUNC ROUND ROUNDUP ROUNDDOWN MOD QUOTIENT EVEN ODD
        CEILING FLOOR MROUND FACT COMBIN PERMUT GAMMA GAMMALN GAMMALN.PRECISE ERF ERFC
        BETADIST BETAINV BETA.DIST BETA.INV BINOMDIST BINOM.DIST BINOM.INV CRITBINOM CHIDIST CHIINV
        CHISQ.DIST CHISQ.DIST.RT CHISQ.INV CHISQ.INV.RT EXPONDIST EXPON.DIST FDIST FINV F.DIST
        F.DIST.RT F.INV F.INV.RT GAMMADIST GAMMAINV GAMMA.DIST GAMMA.INV HYPGEOM.DIST LOGNORMDIST
        LOGINV LOGNORM.DIST LOGNORM.INV NEGBINOM.DIST NORMDIST NORMINV NORMSDIST NORMSINV NORM.DIST
        NORM.INV NORM.S.DIST NORM.S.INV POISSON POISSON.DIST TDIST TINV T.DIST T.DIST.2T T.DIST.RT
        T.INV T.INV.2T WEIBULL WEIBULL.DIST PMT PV FV RAND RANDBETWEEN
        TRUE FALSE NOT NA N T ISBLANK ISERR ISERROR ISNA ISNUMBER ISTEXT ISNONTEXT ISLOGICAL ISEVEN
        ISODD ERROR.TYPE CHAR VALUE TEXT HYPERLINK SWITCH IFS IFERROR IFNA
        DATE TIME YEAR MONTH DAY HOUR MINUTE SECOND WEEKDAY DAYS EDATE EOMONTH TODAY NOW
    """,
    "t": "CONCATENATE LEN LOWER UPPER TRIM EXACT",
    "tv": "LEFT RIGHT MID REPT",
    "ttv": "FIND SEARCH",
    "tttv": "SUBSTITUTE",
    "vb": "IF CHOOSE",
    "r": """
        SUM PRODUCT SUMSQ MIN MAX AVERAGE MEDIAN GEOMEAN HARMEAN COUNT COUNTA COUNTBLANK AND OR XOR
        STDEV STDEVP STDEV.S STDEV.P VAR VARP VAR.S VAR.P ROW COLUMN
    """,
    "a": """
        SUMPRODUCT MMULT TRANSPOSE SLOPE INTERCEPT CORREL RSQ ROWS COLUMNS LET SEQUENCE SORT FILTER
        HSTACK VSTACK TAKE DROP
    """,
    "j": "CONCAT",
    "tvj": "TEXTJOIN",
    "av": "INDEX LARGE SMALL PERCENTILE PERCENTILE.INC QUARTILE QUARTILE.INC",
    "rv": "OFFSET COUNTIF",
    "rvr": "SUMIF AVERAGEIF",
    " rv": "COUNTIFS",
    "r rv": "SUMIFS AVERAGEIFS MINIFS MAXIFS",
    "vr": "NPV",
    "vav": "MATCH XMATCH VLOOKUP HLOOKUP RANK RANK.EQ",
    "va": "LOOKUP",
    "vaaav": "XLOOKUP",
    "tv ": "INDIRECT",
}
SIGNATURES = {
    name: signature.rstrip() for signature, names in _BY_SIGNATURE.items() for name in names.split()
}

RETURN_REFERENCES = frozenset({"INDEX", "OFFSET", "INDIRECT"})
RETURN_ARRAYS = frozenset(
    {"MMULT", "TRANSPOSE", "SEQUENCE", "SORT", "FILTER", "HSTACK", "VSTACK", "TAKE", "DROP"}
)

# Excel knows these only behind their prefix in a file, as it does its newer names with a dot.
_RECENT = {"GAMMA", "SWITCH", "IFS", "IFNA", "DAYS", "XOR", "LET", "SEQUENCE", "HSTACK", "VSTACK"}
_RECENT |= {"TAKE", "DROP", "CONCAT", "TEXTJOIN", "MINIFS", "MAXIFS", "XMATCH", "XLOOKUP", "UNIQUE"}


def argument_kind(name: str, position: int) -> str:
    fixed, _, cycle = SIGNATURES[name].partition(" ")
    if position < len(fixed):
        return fixed[position]
    return cycle[(position - len(fixed)) % 2] if cycle else fixed[-1]


def name_in_file(name: str) -> str:
    """A function's name as Excel wants it in a file."""
    upper = name.upper()
    if upper in ("SORT", "FILTER"):
        return f"_xlfn._xlws.{upper}"
    dotted = "." in name and upper in SIGNATURES and upper != "ERROR.TYPE"
    return f"_xlfn.{upper}" if dotted or upper in _RECENT else name
