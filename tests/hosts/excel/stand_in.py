"""Excel, as near as it can be had here.

pyOpenVBA gives the cells, the calculation and a VBA interpreter. The interpreter runs the modules
of a built add-in, whose calls go through xlwings' real COM server class into our Python.
"""

import os
import re
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba import interpreter as vba
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.apps.excel import _model as model
from pyopenvba.formula._calc import evaluator, nodes, values
from pyopenvba.formula._calc.cells import CellError as EngineError
from pyopenvba.interpreter._objects import MemberSpec

from supercab_py.commands.workbook.address import Area
from supercab_py.hosts.excel.values import ERROR_NUMBERS
from tests.hosts.excel.com_proxy import Proxy, to_python, to_vba
from tests.hosts.excel.missing_members import add_method, kept
from tests.hosts.excel.type_library import Recorded, declared

_CODE_OF = {number: code for code, number in ERROR_NUMBERS.items()}
# In place of the module that loads xlwings' DLL.
_CONNECTION = "Function XLPy()\nSet XLPy = Application.PythonServer\nEnd Function"


class StandIn(ExcelApplication):
    """`com` is what Python sees. `answers` feed the dialogs; `asked` and `described` log them."""

    def __init__(self, python_server=None):
        super().__init__()
        self.application.stand_in = self
        self.com = Proxy(self.application)
        self.python_server = python_server
        self.starts = 0
        self.add_in = None
        self.functions = set()
        self.answers, self.asked, self.described = [], [], {}

    def load(self, path):
        self.add_in = Recorded("Workbook", FullName=str(path))
        with ExcelFile(path) as add_in:
            modules = add_in.vba_modules()
        self.functions = set(re.findall(r"Public Function (\w+)", modules["SupercabFunctions"]))
        for name, source in (modules | {"xlwings": _CONNECTION}).items():
            if name not in ("ThisWorkbook", "Sheet2"):
                self.add_module(_runnable(source), name=name)

    def speak(self, language_id):
        settings = Recorded("LanguageSettings", LanguageID=lambda kind: language_id)
        kept(self.application)["LanguageSettings"] = settings

    def click(self, command):
        """The message that the click ends with, if any."""
        shown = len(self.dialogs)
        self.run("SupercabClicked", control(command))
        return "".join(dialog[1] for dialog in self.dialogs[shown:])

    def call_from(self, caller, name, arguments):
        before = self.application.vba_get("Caller")
        kept(self.application)["Caller"] = caller
        try:
            return self.interpreter.run(name, arguments)
        finally:
            kept(self.application)["Caller"] = before


def control(tag):
    return Recorded("IRibbonControl", Tag=tag)


def _runnable(source):
    source = re.sub(r"^(Attribute|Private Declare) .*\n", "", source, flags=re.M)
    source = re.sub(r'Environ\$\("(\w+)"\)', lambda at: f'"{os.environ.get(at[1], "")}"', source)
    return re.sub(r"MessageBoxW .*, style", "MsgBox body, style", source)


class _Server(vba.VBAObject):
    def __init__(self, python_server):
        self._server = python_server

    @vba.method
    def CallUDF(self, module, function, arguments):
        return to_vba(self._server.CallUDF(module, function, to_python(arguments)))


def _python_server(application):
    application.stand_in.starts += 1
    if application.stand_in.python_server is None:
        raise vba.VBARuntimeError(1000, "Could not create Python process.")
    return _Server(application.stand_in.python_server)


def _dialog(name):
    def ask(application, *arguments):
        application.stand_in.asked.append((name, *arguments))
        return application.stand_in.answers.pop(0)

    return ask


def _macro_options(application, macro, description, category, helps):
    helps = () if helps is vba.MISSING else to_python(helps)
    application.stand_in.described[macro] = (description, category, helps)


def _run(application, macro, *arguments):
    file, module, procedure = re.fullmatch(r"'(.*)'!(\w+)\.(\w+)", macro).groups()
    assert file == Path(application.stand_in.add_in["FullName"]).name
    return application.interpreter.run(f"{module}.{procedure}", list(arguments))


def _with_add_in(member, is_add_in, answer):
    """An add-in answers to its name, but is not one of the workbooks that can be listed."""
    usual = model.Workbooks._vba_members[member.lower()].getter

    def either(books, wanted, *others):
        if not (isinstance(wanted, str) and is_add_in(wanted)):
            return usual(books, wanted)
        return answer(books.application.stand_in, wanted)

    model.Workbooks._vba_members[member.lower()] = MemberSpec(
        member, "method", either, varargs=True, default=member == "Item"
    )


_usual_call = evaluator.Context._call


def _call(context, node):
    """Lets a formula call the add-in's VBA, as Excel does."""
    book = getattr(getattr(context.book, "calculator", None), "book", None)
    excel = getattr(getattr(book, "application", None), "stand_in", None)
    if excel is None or node.function not in excel.functions:
        return _usual_call(context, node)

    def cells(area):
        return book.vba_get("Worksheets", [area.sheet]).vba_get("Range", [area.reference()])

    def argument(part):
        value = vba.MISSING if isinstance(part, nodes.Missing) else context.evaluate(part)
        if isinstance(value, values.Reference):
            box = value.area
            return cells(Area(box.sheet, box.top, box.left, box.height, box.width))
        if isinstance(value, values.Array):
            return to_vba(value.rows[0] if value.height == 1 else value.rows)
        return vba.VBAErrorValue(ERROR_NUMBERS[value.code]) if type(value) is EngineError else value

    def result(value):
        if isinstance(value, vba.VBAArray):
            rows, columns = (range(low, high + 1) for low, high in value.bounds)
            return values.Array([[result(value.get([r, c])) for c in columns] for r in rows])
        return EngineError(_CODE_OF[value.number]) if type(value) is vba.VBAErrorValue else value

    caller = cells(Area(context.sheet, context.row, context.column))
    if caller.vba_get("HasArray"):
        caller = caller.vba_get("CurrentArray")
    return result(excel.call_from(caller, node.function, list(map(argument, node.args))))


evaluator.Context._call = _call
model.Application._vba_members["pythonserver"] = MemberSpec(
    "PythonServer", "method", _python_server
)
_OPTIONS = ("Macro", "Description", "Category", "ArgumentDescriptions")
assert all(f"[{each} " in declared("Application", "MacroOptions")["signature"] for each in _OPTIONS)
model.Application._vba_members["macrooptions"] = MemberSpec(
    "MacroOptions", "method", _macro_options, parameters=_OPTIONS
)
for _name in ("InputBox", "GetOpenFilename", "GetSaveAsFilename"):
    add_method(model.Application, _name, _dialog(_name))
add_method(model.Application, "Run", _run)
add_method(model.Application, "ThisWorkbook", lambda application: application.stand_in.add_in)
_with_add_in("Open", lambda path: path.endswith(".xlam"), StandIn.load)
_with_add_in("Item", lambda name: name == "supercab.xlam", lambda excel, _: excel.add_in)
