"""Every spreadsheet function that the evaluator takes gives what LibreOffice Calc gives."""

import re

import openpyxl
import pytest

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.evaluation.signatures import SIGNATURES
from supercab_py.functions.cells import CellError
from supercab_py.hosts.xlsx.cell_markup import formula_in_file
from supercab_py.hosts.xlsx.host import FileHost
from tests.hosts.xlsx.real_calc import needs_calc, saved_by_calc

DATA = [
    [1e-15, 1, "pump", 2.5, "7"],
    [2e-15, 2, "valve", None, 3],
    [3e-15, 4, "Pump B", 0, None],
    [1e-9, 8, "fan", -1.5, "x"],
]
_LISTED = """
    ABS(-1E-20) ACOS(0.3) ACOSH(2) ASIN(0.3) ASINH(2) ATAN(2) ATAN2(1,2) ATANH(0.3) COS(1) COSH(1)
    SIN(1) SINH(1E-9) TAN(1) TANH(1) DEGREES(1) RADIANS(10) PI() EXP(-600) LN(1E-200) LOG(8,2)
    INT(LOG(1000)) LOG10(2) SQRT(A1) POWER(A1,3) SIGN(A1) INT(-1.5) TRUNC(-1.57,1) TRUNC(4.35,2)
    ROUND(2.675,2) ROUND(-2.5,0) ROUND(1234,-2) ROUND(A1/3,17) ROUNDUP(0.1+0.2,1) ROUNDUP(A1,0)
    ROUNDDOWN(4.35*100,0) MOD(-1,3) MOD(A3,A2) MOD(5.5,-2) QUOTIENT(7,2) EVEN(1.2) ODD(-1.2)
    CEILING(2.1,0.5) CEILING(A1*1.5,A1) CEILING(A1,1) FLOOR(2.9,0.5) FLOOR(0.3,0.1) FLOOR(A1*2.5,A1)
    MROUND(7,5) MROUND(A1*2.4,A1) FACT(25) COMBIN(60,30) COMBIN(1000,3) PERMUT(9,4) GAMMA(1.4)
    GAMMALN(0.5) GAMMALN.PRECISE(120) ERF(0.5) ERF(1E-9) ERFC(6) 1/A1 A1/A2 1/D3 -2^2 2^3^2 2^-1 5%
    FLOOR(-2.5,2) CEILING(-2.5,-2) BETA.DIST(2,8,10,FALSE,1,3) BETAINV(0.5,2,3,1,5) LOG(81,3)
    LOGNORMDIST(1E-9,0,1) NORM.S.INV(1E-100) COMBIN(1000,500) FINV(1E-9,3,9) BETADIST(0.3,2,3)
    BETAINV(0.9,2,3) BETA.DIST(1E-6,2,3,TRUE) BETA.INV(0.05,1,1000000) BINOMDIST(1,10,1E-9,FALSE)
    BINOM.DIST(2,100,0.5,TRUE) BINOM.DIST(0,5,0,FALSE) BINOM.INV(100,0.1,0.95)
    CRITBINOM(100,0.1,0.05) CHIDIST(90,4) CHIINV(1E-9,4) CHIINV(0.4,2) CHISQ.DIST(1E-4,4,TRUE)
    CHISQ.DIST.RT(90,4) CHISQ.INV(1E-9,2) CHISQ.INV.RT(0.1,400) EXPONDIST(2,0.5,FALSE)
    EXPON.DIST(1,1E-3,TRUE) FDIST(900,3,9) FINV(0.05,3,9) F.DIST(2,3,9,TRUE) F.DIST.RT(2,3,9)
    F.INV(0.05,3,9) F.INV.RT(0.05,3,9) GAMMADIST(1E-5,3,2,TRUE) GAMMAINV(0.9,3,1E-9)
    GAMMA.DIST(2,3,2,FALSE) GAMMA.INV(1E-9,0.5,2) HYPGEOM.DIST(1,4,8,20,TRUE) LOGNORMDIST(1E-3,0,1)
    LOGINV(0.95,-14,1) LOGNORM.DIST(2,0,1,FALSE) LOGNORM.INV(0.05,-14,1) NEGBINOM.DIST(3,2,0.4,TRUE)
    NORMDIST(-30,1,3,TRUE) NORMINV(0.2,1,3) NORMSDIST(-8) NORMSINV(1E-15) NORM.DIST(1,0,2,FALSE)
    NORM.INV(0.99,1,2) NORM.S.DIST(1,TRUE) NORM.S.INV(0.6) POISSON(2,60,TRUE)
    POISSON.DIST(3,1E-6,FALSE) POISSON(900,1000,TRUE) TDIST(50,9,2) TINV(0.05,5) T.DIST(-40,9,TRUE)
    T.DIST.2T(2,9) T.DIST.RT(50,9) T.INV(0.01,9) T.INV.2T(0.1,30) WEIBULL(1,2,3,TRUE)
    WEIBULL.DIST(1,2,3,FALSE) PMT(0.05,10,100) PV(0.05,10,7) FV(0.05,10,7) NPV(0.1,B1:B4) RAND()<1
    RANDBETWEEN(3,3) TRUE() FALSE() NOT(A1) NA() N(C1) T(C1) ISBLANK(D2) ISERR(NA()) ISERROR(1/0)
    ISNA(NA()) ISNUMBER(E1) ISTEXT(E1) ISNONTEXT(D2) ISLOGICAL(1=1) ISEVEN(2) ISODD(2) CHAR(65)
    ERROR.TYPE(1/0) ERROR.TYPE(SUM(NA())) ERROR.TYPE(A1)
    VALUE("1E-5") HYPERLINK("#A1","b") SWITCH(A1,0,1,A1,2,3) IFS(A1>1,1,A1,2) IFERROR(1/0,5)
    IFNA(NA(),5) IF(A1,1,2) IF(D2="",1,2) CHOOSE(2,1,5) TEXT(1.3E-8,"0.0E+00") TEXT(0.99995,"0.00%")
    TEXT(1234.5,"#,##0") TEXT(9.99E-5,"0.0E+00") DATE(2020,14,1)+0 TIME(6,30,0)*24 YEAR(45000)
    MONTH(45000) DAY(45000) HOUR(0.77) MINUTE(0.77) SECOND(0.77) WEEKDAY(45000,2) DAYS(45000,44000)
    EDATE(45000,13) EOMONTH(45000,1) TODAY()>45000 NOW()>45000 CONCATENATE(C1,1/3) C1&B2&D2
    "E("&B2&";"&0.1+0.2&")" LEN(1/4) LOWER(C3) UPPER(C1) TRIM(C3) EXACT(C1,"Pump") LEFT(C2,2)
    RIGHT(C2) MID(C2,2,2) REPT("a",3) FIND("l",C2) SEARCH("L",C2) SUBSTITUTE(C2,"v","w",2)
    CONCAT(B1:C2) TEXTJOIN("+",TRUE,D1:D4) 0.1+0.2=0.3 A1=A2 A1>0 C1="PUMP" C1<C2 E1=7 E1+1 D2=0 D2
    1+1&2="22" SUM(A1:A3) SUM(E:E) PRODUCT(D1:D2) SUMSQ(B1:B4) MIN(A1:A4) MAX(A1:A3) AVERAGE(D1:D4)
    AVERAGE(E1:E4) MEDIAN(A1:A4) GEOMEAN(A1:A4) HARMEAN(A1:A4) COUNT(D1:E4) COUNTA(D1:E4)
    COUNTBLANK(D1:E4) AND(A1,B1) OR(D3,A1) XOR(1,1) STDEV(A1:A3) STDEVP(B1:B4) STDEV.S(D1:D4)
    STDEV.P(A1:A3) VAR(A1:A3) VARP(B1:B4) VAR.S(B1:B4) VAR.P(B1:B4) ROW(B3) COLUMN() ROWS(A:A)
    COLUMNS(A1:C1) SUMPRODUCT(A1:A4,B1:B4) SUMPRODUCT((B1:B4>1)*A1:A4)
    SUMPRODUCT(--(C1:C4="fan"),B1:B4) SUMPRODUCT(ABS(D1:D4)) SUMPRODUCT(EXP(-B1:B4))
    SUMPRODUCT(ROW(B1:B4)) SUMPRODUCT(MMULT(TRANSPOSE(B1:B4),A1:B4)) SLOPE(B1:B3,A1:A3)
    INTERCEPT(B1:B4,A1:A4) CORREL(A1:A3,B1:B3) RSQ(A1:A3,B1:B3) SLOPE(B1:B4,D1:D4) INDEX(A1:C4,2,3)
    SUM(INDEX(A1:B4,0,2)) INDEX(B:B,3) INDEX(A1:C1,2) LARGE(A1:A4,2) SMALL(D1:D4,2)
    PERCENTILE(A1:A3,0.3) PERCENTILE.INC(B1:B4,0.9) QUARTILE(B1:B4,1) QUARTILE.INC(B1:B4,3)
    SUM(OFFSET(A1,1,1,2,1)) OFFSET(A1,,1) INDIRECT("B"&3) COUNTIF(A1:A4,A2) COUNTIF(A1:A4,">"&A1)
    COUNTIF(A1:A4,0) COUNTIF(C1:C4,"pump*") COUNTIF(D1:D4,"<>0") COUNTIF(A1:A4,"<>"&A2)
    SUMIF(A1:A4,"<="&A2,B1:B4) SUMIF(C:C,"fan",B:B) AVERAGEIF(B1:B4,">1")
    COUNTIFS(B1:B4,">1",C1:C4,"p*") SUMIFS(B1:B4,A1:A4,A3) AVERAGEIFS(B1:B4,B1:B4,"<5")
    MINIFS(B1:B4,A1:A4,A3) MAXIFS(B1:B4,A1:A4,A1) MAXIFS(B1:B4,A1:A4,A2) MINIFS(B1:B4,A1:A4,7)
    MINIFS(B1:B4,A1:A4,"<>"&A1) MAXIFS(B:B,C:C,"p*",B:B,"<9") MAXIFS(B1:B4,D1:D4,"")
    MINIFS(D1:D4,B1:B4,">0") MAXIFS(B1:B4,A1:A3,A1)
    MINIFS(A1:A4,B1:B4,">1") MAXIFS(A1:A4,B1:B4,"<5") MATCH(A3,A1:A4,0) MATCH(2.5E-15,A1:A4)
    MATCH(0,A1:A4,0) MATCH("V*",C1:C4,0) MATCH(3,{8,4,2},-1) VLOOKUP(A2,A1:C4,3,FALSE)
    VLOOKUP(5,B1:C4,2) VLOOKUP(5,B1:C4,2,) HLOOKUP("pump",B1:D4,2,0) LOOKUP(3,B1:B4,C1:C4)
    LOOKUP(3,B1:C4) LOOKUP(4,B3:B3,D3:D3) RANK(A2,A1:A4) RANK.EQ(A2,A1:A4,1)
"""
FORMULAS = _LISTED.split()
# Calc has had these only since 24.8, so their values are worked out from DATA.
RECENT = {
    "XMATCH(A2,A1:A4)": 2,
    "XMATCH(3,B1:B4,1)": 3,
    'XLOOKUP(A3,A1:A4,C1:C4)&XLOOKUP(3,B1:B4,C1:C4,"?")': "Pump B?",
    "XLOOKUP(3,B1:B4,C1:C4,,-1)": "valve",
    "LET(_xlpm.x,B3,_xlpm.x*_xlpm.x)": 16,
    "SUM(SEQUENCE(4))": 10,
    "INDEX(SORT(A1:B3,1,-1),1,2)": 4,
    "SUM(FILTER(B1:B4,A1:A4>A1))": 14,
    "SUM(TAKE(VSTACK(B3:B4,B1:B2),3))": 13,
    "SUM(DROP(HSTACK(B1:B2,B3:B4),0,1))": 12,
}


def workbook(path, formulas):
    book = openpyxl.Workbook()
    for row in DATA:
        book.active.append(row)
    for row, formula in enumerate(formulas, 1):
        book.active.cell(row, 8, "=" + formula_in_file(formula))
    book.save(path)
    return path


def computed(path, formulas):
    book, evaluator, _ = FileHost(path).calculation()
    cells = [Area(book.sheets[0].name, row, 8) for row in range(1, len(formulas) + 1)]
    values = [evaluator.doubt(cell) or evaluator.value(cell) for cell in cells]
    codes = [value.code if isinstance(value, CellError) else value for value in values]
    return dict(zip(formulas, codes, strict=True))


def close_to(value):
    return pytest.approx(value, rel=1e-11, abs=0) if type(value) in (int, float) else value


def test_every_function_is_tried():
    tried = set(re.findall(r"([A-Z][A-Z0-9.]*)\(", " ".join([*FORMULAS, *RECENT])))
    assert set(SIGNATURES) <= tried


def test_recent_functions(tmp_path):
    assert computed(workbook(tmp_path / "recent.xlsx", RECENT), RECENT) == RECENT


@pytest.mark.calc
@needs_calc
def test_same_values_as_calc(tmp_path):
    path = workbook(tmp_path / "functions.xlsx", FORMULAS)
    theirs = saved_by_calc(path)
    sheet = openpyxl.load_workbook(theirs, data_only=True).active
    expected = {formula: cell.value for formula, cell in zip(FORMULAS, sheet["H"], strict=True)}
    for source in (path, theirs):
        wrong = {
            formula: (value, expected[formula])
            for formula, value in computed(source, FORMULAS).items()
            if value != close_to(expected[formula])
        }
        assert not wrong, "\n".join(f"{formula}: {pair}" for formula, pair in wrong.items())
