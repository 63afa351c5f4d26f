"""The part of xlwings' VBA that reaches Python, patched to start one interpreter in one way.

As shipped, that VBA reads its interpreter from the active workbook, and has public procedures that
run any Python text. Only its DLL declarations and its `XLPy` function are kept.
"""

import ctypes
import os
import re
import sys
from importlib.metadata import distribution
from pathlib import Path

from supercab_py.errors import ModelError, Place
from supercab_py.hosts.excel.wrappers import text_expression
from supercab_py.language import tr

# -P keeps the current folder off sys.path, and -E keeps PYTHONPATH off it.
SERVER_OPTIONS = ("-E", "-P")
SERVER_MODULE = "supercab_py.hosts.excel.server"

_OUR_PART = """
Private Function XLPyCommand() As String
    XLPyCommand = {command}
End Function

Private Sub XLPyLoadDLL()
    Static loaded As Boolean
    Dim location As String
    If loaded Then Exit Sub
    location = {dll_folder} & XLPyDLLName
    If LoadLibrary(location) = 0 Then Err.Raise 1000, Description:=location
    loaded = True
End Sub
"""


def xlwings_file(name: str) -> Path:
    """A file of the installed xlwings, found without importing it."""
    return Path(str(distribution("xlwings").locate_file(f"xlwings/{name}")))


def this_interpreter() -> str:
    """The running Python, in the variant that opens no console."""
    windowless = Path(sys.executable).with_name("pythonw.exe")
    return (
        _narrow(windowless.parent)
        + os.sep
        + (windowless.name if windowless.exists() else Path(sys.executable).name)
    )


def server_command(interpreter: str) -> str:
    """xlwings' DLL replaces $(CLSID), and keeps one process for each distinct command."""
    program = f"from {SERVER_MODULE} import serve; serve('$(CLSID)')"
    return f'"{interpreter}" {" ".join(SERVER_OPTIONS)} -c "{program}"'


def connection_module(interpreter: str) -> str:
    source = xlwings_file("xlwings_custom_addin.bas").read_text(encoding="utf-8", errors="replace")
    licence = _part(source, r"^'Version: .*?SUCH DAMAGE\.\n")
    declarations = _part(source, r"^#If VBA7 Then\n.*?^#End If\n")
    activation = _part(source, r"^Function XLPy\(\)\n.*?^End Function\n")
    _part(declarations, r"Const XLPyDLLName As String")
    _part(declarations, r'Function LoadLibrary Lib "KERNEL32"')
    _part(activation, r"^ +XLPyLoadDLL\n.*XLPyDLLActivateAuto\(XLPy, XLPyCommand, 1\)")
    # A cell can call a public declaration, and this one starts the program that it is given.
    private, count = re.subn(r"^( *)Declare ", r"\1Private Declare ", declarations, flags=re.M)
    if not count:
        raise _unknown_xlwings()
    ours = _OUR_PART.format(
        command=text_expression(server_command(interpreter)),
        dll_folder=text_expression(_narrow(Path(sys.prefix)) + os.sep),
    )
    return "\n".join(["Option Private Module\n", licence, private, activation + ours])


def _part(source: str, pattern: str) -> str:
    found = re.search(pattern, source, re.MULTILINE | re.DOTALL)
    if found is None:
        raise _unknown_xlwings()
    return found[0]


def _unknown_xlwings() -> ModelError:
    reason = tr("This version cannot be made safe for the add-in. Run the installer again.")
    return ModelError(reason, Place(f"xlwings {distribution('xlwings').version}"))


def _narrow(folder: Path) -> str:
    """`folder` in letters that the DLL can pass on: it knows only the system's code page."""
    text = str(folder)
    usable = "$(" not in text
    if sys.platform == "win32" and not text.isascii():
        short = ctypes.create_unicode_buffer(32_768)
        if ctypes.windll.kernel32.GetShortPathNameW(text, short, len(short)):
            text = short.value
        usable = usable and text.encode("mbcs", "replace").decode("mbcs") == text
    if not usable:
        reason = tr(
            "Excel cannot start Python from a folder with these characters. Set SUPERCAB_HOME to "
            "a folder with a plain name, and run the installer again."
        )
        raise ModelError(reason, Place(str(folder)))
    return text
