"""What Calc loads: the functions, the menu's target and the job run on opening and saving.

All the work is done by two workers. Cells have their own, so they are answered while a
command is running.
"""

from __future__ import annotations

import functools
import itertools
import json
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import uno
import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.document import XUndoManagerListener
from com.sun.star.lang import XServiceInfo, XServiceName
from com.sun.star.task import XJob, XJobExecutor
from com.sun.star.util import XModifyListener
from org.supercab import XFunctions

from .bridge import Bridge
from .channel import Disconnected, RemoteError
from .error_values import error_value
from .process import Worker

SETTINGS = json.loads(Path(__file__).with_name("settings.json").read_text(encoding="utf-8"))
_TITLE = "SUPERCAB"
_WARNING = 2
_ADD_IN = "com.sun.star.sheet.AddIn"
_SPREADSHEET = "com.sun.star.sheet.SpreadsheetDocument"
# Calls this close together belong to one recalculation, during which nobody can type.
_SECONDS_WITHIN_A_RECALCULATION = 0.1

_context = uno.getComponentContext()
_cell_worker = Worker(SETTINGS["worker"], lambda: Bridge(_context))
_command_worker = Worker(SETTINGS["worker"], lambda: Bridge(_context))
_busy = threading.Lock()
_revisions = itertools.count()
_watches: dict[str, Watch] = {}


def _service(name: str) -> Any:
    return _context.ServiceManager.createInstanceWithContext(name, _context)


@functools.lru_cache(maxsize=None)  # noqa: UP033
def _locale() -> str:
    path = uno.createUnoStruct("com.sun.star.beans.NamedValue", "nodepath", "/org.openoffice.Setup")
    setup = _service(
        "com.sun.star.configuration.ConfigurationProvider"
    ).createInstanceWithArguments("com.sun.star.configuration.ConfigurationAccess", (path,))
    return str(setup.getByHierarchicalName("L10N/ooLocale"))


class Watch(unohelper.Base, XModifyListener, XUndoManagerListener):  # type: ignore[misc]
    """Gives a document a new revision number whenever it may have changed."""

    def __init__(self, document: Any) -> None:
        self._key = document.RuntimeUID
        self.revision = next(_revisions)
        self.last_call = 0.0
        document.addModifyListener(self)
        # An edit is recorded for undoing before it is calculated, and announced only after.
        document.getUndoManager().addUndoManagerListener(self)

    def modified(self, event: Any = None) -> None:
        self.revision = next(_revisions)

    undoActionAdded = actionUndone = actionRedone = allActionsCleared = modified
    redoActionsCleared = resetAll = enteredContext = enteredHiddenContext = modified
    leftContext = leftHiddenContext = cancelledContext = modified

    def disposing(self, event: Any) -> None:
        _watches.pop(self._key, None)


class Notice(unohelper.Base, XCallback):  # type: ignore[misc]
    """Says in a bar above the sheet why a cell failed, once Calc has finished calculating."""

    def __init__(self, document: Any) -> None:
        self._document = document

    def notify(self, text: str) -> None:
        # The document may be closed by now.
        with suppress(Exception):
            controller = self._document.getCurrentController()
            if controller.hasInfobar(_TITLE):
                controller.updateInfobar(_TITLE, _TITLE, text, _WARNING)
            else:
                controller.appendInfobar(_TITLE, _TITLE, text, _WARNING, (), True)


def _post(document: Any, notice: str) -> None:
    _service("com.sun.star.awt.AsyncCallback").addCallback(Notice(document), notice)


def _watch(document: Any) -> Watch | None:
    """None when a macro calls a function, with no document around it."""
    key = getattr(document, "RuntimeUID", None)
    if key is None:
        return None
    if key not in _watches:
        _watches[key] = Watch(document)
    return _watches[key]


def _calculate(name: str, document: Any, arguments: tuple[Any, ...]) -> Any:
    watch = _watch(document)
    if watch is not None and time.monotonic() - watch.last_call > _SECONDS_WITHIN_A_RECALCULATION:
        watch.modified()
    request = (document, watch.revision) if watch else (None, None)
    try:
        for _attempt in range(2):
            with suppress(Disconnected):
                rows, notice = _cell_worker.request("cell", *request, name, arguments, _locale())
                break
        else:
            rows, notice = ((error_value("#N/A"),),), _no_worker()
    except RemoteError as error:
        rows, notice = ((error_value("#VALUE!"),),), f"{name}: {error}"
    if watch is not None:
        watch.last_call = time.monotonic()
        if notice:
            _post(document, notice)
    return rows


def _no_worker() -> str:
    texts = SETTINGS["no_worker"]
    return str(texts.get(_locale()[:2], texts["en"]))


def _cell_method(name: str, repeats: bool) -> Callable[..., Any]:
    def method(self: Any, document: Any, *arguments: Any) -> Any:
        flat = (*arguments[:-1], *(arguments[-1] or ())) if repeats else arguments
        rows = _calculate(name, document, flat)
        return rows[0][0] if name in SETTINGS["texts"] else rows

    return method


class Functions(unohelper.Base, XFunctions, XServiceName, XServiceInfo):  # type: ignore[misc]
    """No XAddIn: Calc would ask it for names and help, and ignore CalcAddIns.xcu."""

    def __init__(self, context: Any) -> None:
        pass

    def getServiceName(self) -> str:
        return str(SETTINGS["functions_service"])

    getImplementationName = getServiceName

    def getSupportedServiceNames(self) -> tuple[str, ...]:
        return (self.getServiceName(), _ADD_IN)

    def supportsService(self, name: str) -> bool:
        return name in self.getSupportedServiceNames()


for _name, _repeats in SETTINGS["functions"].items():
    setattr(Functions, _name, _cell_method(_name, _repeats))


class Commands(unohelper.Base, XJobExecutor, XJob):  # type: ignore[misc]
    # The message of the last command, and whether it failed.
    _outcome = ("", False)

    def __init__(self, context: Any) -> None:
        self._desktop = _service("com.sun.star.frame.Desktop")

    def trigger(self, request: str) -> None:
        """A menu entry: the command's name, then any answers, as in `matrix-entry&states=4`."""
        document = self._desktop.getCurrentComponent()
        if _is_spreadsheet(document) and _busy.acquire(blocking=False):
            try:
                Commands._outcome = _delegate("command", document, request)
            finally:
                _busy.release()

    def execute(self, arguments: Any) -> Any:
        """A document was opened or saved. With no arguments, tells how the last command ended."""
        if not arguments:
            return Commands._outcome
        environment = next(each.Value for each in arguments if each.Name == "Environment")
        event = {each.Name: each.Value for each in environment}
        document = event.get("Model")
        if _is_spreadsheet(document) and _mentions_our_functions(document):
            notice, failed = _delegate("event", document, event["EventName"])
            if failed:
                _post(document, notice)
        return None


def _is_spreadsheet(document: Any) -> bool:
    return hasattr(document, "supportsService") and bool(document.supportsService(_SPREADSHEET))


def _mentions_our_functions(document: Any) -> bool:
    """Other workbooks must not wait for a worker."""
    names = document.NamedRanges
    defined = " ".join(names.getByName(name).Content for name in names.ElementNames).upper()
    if any(name + "(" in defined for name in SETTINGS["functions"]):
        return True
    # A custom function that this extension lacks still carries the name of our service.
    called = "|".join([*SETTINGS["functions"], SETTINGS["functions_service"] + r"\.\w+"])
    for sheet in document.Sheets:
        search = sheet.createSearchDescriptor()
        search.SearchRegularExpression = True
        search.SearchString = r"^\{?=.*(" + called + r")\s*\("
        if sheet.findFirst(search) is not None:
            return True
    return False


def _delegate(verb: str, document: Any, detail: str) -> Any:
    was_automatic = document.isAutomaticCalculationEnabled()
    try:
        return _command_worker.request(verb, document, detail, _locale())
    except (Disconnected, RemoteError) as error:
        # The worker may have died while it held the document.
        with suppress(Exception):
            document.getUndoManager().leaveUndoContext()
        document.enableAutomaticCalculation(was_automatic)
        if document.hasControllersLocked():
            document.unlockControllers()
        if document.getCurrentController() is not None:
            document.getCurrentController().Frame.ContainerWindow.setEnable(True)
        notice = f"{_no_worker()} {error}"
        _post(document, notice)
        return notice, True


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(
    Functions, SETTINGS["functions_service"], (SETTINGS["functions_service"], _ADD_IN)
)
g_ImplementationHelper.addImplementation(
    Commands, SETTINGS["commands_service"], (SETTINGS["commands_service"],)
)
