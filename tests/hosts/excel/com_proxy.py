"""Shows pyOpenVBA's objects and values to Python as pywin32 shows Excel's."""

import datetime
from decimal import Decimal

from pyopenvba import interpreter as vba

from supercab_py.hosts.excel.com import ComError
from tests.hosts.excel.type_library import check_call, declared

FIRST_SCODE = -2146828288
MISSING_SCODE = -2147352572
ENGLISH = 1033
# Asked in the user's locale, a French Excel would answer these in French.
LOCALISED = {"Formula", "Formula2", "FormulaArray", "NumberFormat", "RefersTo"}
LOCALISED_METHODS = {("Names", "Add"), ("Validation", "Add")}
WITH_ARGUMENTS = {"Range", "Item"}


def to_python(value):
    if isinstance(value, vba.VBAArray):
        if value.dimensions == 1:
            return tuple(map(to_python, value.elements()))
        rows, columns = (range(low, high + 1) for low, high in value.bounds)
        return tuple(tuple(to_python(value.get([r, c])) for c in columns) for r in rows)
    if any(value is nothing for nothing in (vba.EMPTY, vba.NULL, vba.NOTHING)):
        return None
    if value is vba.MISSING:
        return MISSING_SCODE
    if isinstance(value, vba.VBAErrorValue):
        return FIRST_SCODE + value.number
    if isinstance(value, vba.VBADate):
        return value.to_datetime().replace(tzinfo=datetime.UTC)
    if isinstance(value, vba.VBACurrency):
        return Decimal(str(value))
    if isinstance(value, vba.VBAInt):
        return int(value)
    return Proxy(value) if isinstance(value, vba.VBAObject) else value


def to_vba(value):
    if isinstance(value, Proxy):
        return value._target
    if isinstance(value, list | tuple):
        if value and all(isinstance(row, list | tuple) for row in value):
            items = [to_vba(each) for column in zip(*value, strict=True) for each in column]
            return vba.VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
        return vba.VBAArray([(0, len(value) - 1)], items=list(map(to_vba, value)))
    if type(value) is int:
        return vba.VBAInt(value, "Long")
    assert type(value) in (float, str, bool, type(None)), f"COM cannot carry {value!r}"
    return vba.MISSING if value is None else value


def _refusing(action, *arguments):
    try:
        return to_python(action(*arguments))
    except vba.VBARuntimeError as error:
        details = (0, "Microsoft Excel", str(error), None, 0, -2146827284)
        raise ComError(-2147352567, "Exception occurred.", details, None) from error


class Proxy:
    """Every member used is checked against Excel's type library. `calls` counts round trips."""

    calls = 0

    def __init__(self, target):
        vars(self).update(_target=target, _type=target.vba_type_name, _oleobj_=_Interface(self))

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        self._forbid_locale(name)
        if declared(self._type, name)["kind"] == "method" or name in WITH_ARGUMENTS:
            return lambda *arguments: self._get(name, *arguments)
        return self._get(name)

    def __setattr__(self, name, value):
        self._forbid_locale(name)
        self._set(name, value)

    def __call__(self, index):
        return self._get("Item", index)

    def __iter__(self):
        return map(to_python, self._target.vba_iterate())

    def _forbid_locale(self, name):
        assert name not in LOCALISED and (self._type, name) not in LOCALISED_METHODS, name

    def _get(self, name, *arguments):
        Proxy.calls += 1
        check_call(self._type, name, arguments)
        return _refusing(self._target.vba_get, name, list(map(to_vba, arguments)))

    def _set(self, name, value):
        Proxy.calls += 1
        assert declared(self._type, name).get("access") != "read-only", name
        _refusing(self._target.vba_set, name, to_vba(value))


class _Interface:
    """pywin32's PyIDispatch."""

    def __init__(self, proxy):
        self._proxy = proxy

    def GetIDsOfNames(self, locale, name):
        if name in LACKING:
            raise ComError(-2147352570, "Unknown name.", None, None)
        return name

    def Invoke(self, name, locale, kind, result_wanted, *arguments):
        assert locale == ENGLISH
        if kind == 4:
            return self._proxy._set(name, *arguments)
        result = self._proxy._get(name, *arguments)
        return result if result_wanted else None

    def GetTypeInfo(self):
        return self

    def GetTypeAttr(self):
        return self

    @property
    def iid(self):
        return "{00020846-0000-0000-C000-000000000046}" if self._proxy._type == "Range" else ""


# The members that a test takes away, to play an older Excel.
LACKING = set()
