import atexit
import ctypes
import datetime
import sys
from importlib import import_module
from unittest import mock

import pytest

from supercab_py.hosts.excel.build import build
from supercab_py.hosts.excel.host import ExcelHost
from tests.hosts.excel.stand_in import StandIn

PYWIN32 = [
    "pythoncom",
    "pywintypes",
    "win32api",
    "win32con",
    "win32event",
    "win32gui",
    "win32process",
    "win32timezone",
    "win32com",
    "win32com.client",
    "win32com.server",
    "win32com.server.dispatcher",
    "win32com.server.policy",
    "win32com.server.util",
]
DECORATED = ("supercab_py.hosts.excel.server", "supercab_py.hosts.excel.udfs")


@pytest.fixture(scope="session")
def python_server():
    """xlwings' real COM server object, with pywin32 stubbed, that knows our entry points."""
    import xlwings

    stubs = {name: mock.MagicMock(name=name) for name in PYWIN32}
    stubs["pywintypes"].configure_mock(IID=str, TimeType=datetime.datetime, com_error=OSError)
    stubs["pythoncom"].__file__ = "pythoncom.dll"
    stubs["win32com.server.util"].unwrap.side_effect = ValueError
    for name, stub in stubs.items():
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(stubs[parent], child, stub)
    with pytest.MonkeyPatch.context() as patch:
        for name, stub in stubs.items():
            patch.setitem(sys.modules, name, stub)
        for name in ("oledll", "windll", "PyDLL"):
            patch.setattr(ctypes, name, mock.MagicMock(), raising=False)
        windows = import_module("xlwings._xlwindows")
        atexit.unregister(windows.cleanup)
        xlwings.engines.add(xlwings.Engine(impl=windows.engine))
        udfs, server = import_module("xlwings.udfs"), import_module("xlwings.com_server")
        for name in ("func", "arg", "ret"):
            patch.setattr(xlwings, name, getattr(udfs, f"xl{name}"))
        for name in DECORATED:
            sys.modules.pop(name, None)
            import_module(name)
    return server.XLPython()


@pytest.fixture(scope="session")
def add_in(tmp_path_factory):
    path = tmp_path_factory.mktemp("add_in") / "supercab.xlam"
    build(path)
    return path


@pytest.fixture
def excel(python_server, add_in):
    """The stand-in, with the add-in loaded and one empty workbook."""
    stand_in = StandIn(python_server)
    stand_in.add_workbook()
    stand_in.load(add_in)
    return stand_in


@pytest.fixture
def host(excel):
    return ExcelHost(excel.com.ActiveWorkbook)
