"""A real Calc with the extension installed, for tests.

    from tests.hosts.calc.office import book, office  # noqa: F401

    pytestmark = pytest.mark.calc

    def test_it(book):
        book.put("A1", [2.0, "=A1*3"])
        assert book.value("B1") == 6

Each `Calc` has its own folder, profile and pipe, so any number may run at once.
"""

import os
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlencode

import pytest

from supercab_py.commands.workbook import edits
from supercab_py.commands.workbook.address import parse_area
from supercab_py.errors import ModelError
from supercab_py.hosts import calc
from supercab_py.hosts.calc import saving
from supercab_py.hosts.calc.build import build
from supercab_py.hosts.calc.configuration import command_url
from supercab_py.hosts.calc.extension.channel import Channel, Disconnected
from supercab_py.hosts.calc.host import CalcHost
from supercab_py.hosts.calc.identity import COMMANDS_SERVICE
from supercab_py.hosts.calc.installation import environment_for_office, find_program, is_root
from supercab_py.hosts.calc.ranges import range_of, sheet_of
from supercab_py.hosts.calc.remote import Office, options, typed
from supercab_py.hosts.calc.view import dispatch

NOBODY = 65534
SETTINGS = {
    "/org.openoffice.Office.Common/Misc": {"ShowTipOfTheDay": "false", "FirstRun": "false"},
    "/org.openoffice.Setup/Product": {"ooSetupLastVersion": "99.9"},
}
_TO_MEND = "install libreoffice-calc and python3-uno"
_RUNNING = pytest.StashKey()


def unavailable(reason):
    """Skips a test on a user's machine, and fails it in CI."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def python_with_uno():
    soffice = find_program("soffice")
    if soffice is None or not any(soffice.parent.parent.glob("*/*sclo.*")):
        unavailable(f"LibreOffice Calc is missing: {_TO_MEND}")
    bundled = [soffice.with_name("python"), soffice.parent.parent / "Resources/python"]
    for python in filter(Path.is_file, [*bundled, Path("/usr/bin/python3")]):
        if subprocess.run([python, "-E", "-c", "import uno"], capture_output=True).returncode == 0:
            return python
    return unavailable(f"no Python here can drive LibreOffice: {_TO_MEND}")


class _TimedChannel(Channel):
    """Kills a Calc that stops answering, so that a hang fails its test and blocks no other."""

    def __init__(self, reader, writer, office):
        super().__init__(reader, writer)
        self._office, self._asked_at, self._hung = office, None, False
        threading.Thread(target=self._watch, daemon=True).start()

    def request(self, verb, *arguments):
        self._asked_at = time.monotonic()
        try:
            return super().request(verb, *arguments)
        except Disconnected:
            self._office.stop()
            pytest.fail(f"Calc {'hung' if self._hung else 'died'} on {arguments[:2]}")
        finally:
            self._asked_at = None

    def _watch(self):
        while self._office.is_running:
            time.sleep(0.5)
            asked_at = self._asked_at
            if asked_at and time.monotonic() - asked_at > self._office.patience:
                self._hung = True
                self._office.kill()


class Calc:
    """Headless, unless given an X `display` such as ":7". Use it in a `with` statement.

    `patience` is how many seconds it may take over one request. `locale` is such as "fr-FR".
    """

    patience = 240

    def __init__(self, display=None, extra=(), environment=None, locale=None):
        self._python = python_with_uno()
        self.folder = Path(tempfile.mkdtemp(prefix="supercab-calc-"))
        self._profile = f"-env:UserInstallation={(self.folder / 'profile').as_uri()}"
        self._display, self._extra, self._processes = display, extra, []
        self._settings = SETTINGS | (_speaking(locale) if locale else {})
        self._environment = environment_for_office() | {
            "HOME": str(self.folder),
            "TMPDIR": str(self.folder),
            "SUPERCAB_HOME": str(self.folder / "supercab"),
            "SUPERCAB_LANGUAGE": "",
            "SAL_USE_VCLPLUGIN": "gen" if display else "svp",
            "DISPLAY": display or "",
            "LC_ALL": "C.UTF-8",
            **(environment or {}),
        }

    def __enter__(self):
        try:
            self._install()
            self._start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder, ignore_errors=True)

    @property
    def is_running(self):
        return bool(self._processes)

    def kill(self):
        for process in self._processes:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

    def stop(self):
        self.kill()
        while self._processes:
            with suppress(OSError), self._processes.pop():
                pass

    def new(self):
        """An empty workbook, with one sheet named Sheet1."""
        return self._load("private:factory/scalc")

    def open(self, path, **how):
        return self._load(Path(path).resolve().as_uri(), **how)

    def _load(self, url, **how):
        if not self.is_running:
            self._start()
        return Book(self, self.uno.desktop.loadComponentFromURL(url, "_blank", 0, options(**how)))

    def worker_ids(self):
        """The process ids of this Calc's own workers."""
        listed = subprocess.run(
            ["ps", "-A", "-ww", "-o", "pid=,pgid=,args="],
            capture_output=True,
            text=True,
            check=True,
        )
        rows = (line.split(maxsplit=2) for line in listed.stdout.splitlines())
        group = str(self._processes[0].pid)
        return [int(row[0]) for row in rows if row[1] == group and "calc.worker" in row[2]]

    def _install(self):
        oxt = self.folder / "supercab.oxt"
        build(oxt, self._extra)
        # Only unopkg refuses root. Calc itself then runs as we do, so it can read our Python.
        user = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if is_root() else {}
        if user:
            for path in (self.folder, oxt):
                os.chown(path, NOBODY, NOBODY)
        command = [find_program("unopkg"), "add", self._profile, oxt]
        done = subprocess.run(
            command, env=self._environment, cwd=self.folder, capture_output=True, text=True, **user
        )
        assert done.returncode == 0, done.stdout + done.stderr
        items = "".join(
            f'<item oor:path="{path}"><prop oor:name="{name}"><value>{value}</value></prop></item>'
            for path, values in self._settings.items()
            for name, value in values.items()
        )
        (self.folder / "profile/user/registrymodifications.xcu").write_text(
            f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>'
        )

    def _start(self):
        pipe = self.folder.name
        how = ["--nologo", "--norestore", "--nodefault", *([] if self._display else ["--headless"])]
        with (self.folder / "soffice.log").open("wb") as log:
            soffice = [find_program("soffice"), self._profile, f"--accept=pipe,name={pipe};urp;"]
            self._launch([*soffice, *how], stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        script = Path(__file__).with_name("driver.py")
        driver = self._launch(
            [self._python, "-B", script, pipe, Path(calc.__file__).parent],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.uno = Office(_TimedChannel(driver.stdout, driver.stdin, self))
        # With a display, Calc quits when its last window closes.
        self._keeper = self.uno.desktop.loadComponentFromURL(
            "private:factory/scalc", "_blank", 0, options(Hidden=True)
        )

    def _launch(self, command, **streams):
        process = subprocess.Popen(
            command, env=self._environment, cwd=self.folder, start_new_session=True, **streams
        )
        self._processes.append(process)
        return process


class Book:
    """An open workbook. Addresses are on the active sheet, unless they name another."""

    def __init__(self, office, document):
        self.office = office
        self.document = document
        self.host = CalcHost(office.uno, document)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.office.is_running:
            self.document.close(True)

    def area(self, address):
        return parse_area(address, self.document.getCurrentController().getActiveSheet().getName())

    def range(self, address):
        area = self.area(address)
        return range_of(sheet_of(self.document, area.sheet), area)

    def put(self, corner, *rows):
        """Fills cells. A text that starts with "=" is a formula, spelled as in an .xlsx file."""
        contents = [[_content(value) for value in row] for row in rows]
        self.host.apply([edits.SetCells(self.area(corner), contents)])

    def put_array(self, address, formula):
        self.host.apply([edits.SetArrayFormula(self.area(address), edits.Formula(formula))])

    def type(self, address, text):
        """As at the keyboard: a formula has semicolons, and Calc's own references."""
        self.range(address).getCellByPosition(0, 0).FormulaLocal = text

    def select(self, address):
        self.host.apply([edits.Select(self.area(address))])

    def run(self, command, **answers):
        """Chooses a command in the menu. Returns its message, or raises it as a ModelError."""
        uno = self.office.uno
        frame = self.document.getCurrentController().getFrame()
        uno.desktop.setActiveFrame(frame)
        frame.activate()
        dispatch(uno, self.document, f"{command_url(command)}&{urlencode(answers)}")
        commands = uno.context.getServiceManager().createInstance(COMMANDS_SERVICE)
        message, failed = commands.execute(())
        if failed:
            raise ModelError(message)
        return message

    def calculate_all(self):
        self.document.calculateAll()

    def snapshot(self):
        return self.host.snapshot()

    def values(self, address):
        return self.snapshot().values(self.area(address))

    def value(self, address):
        return self.values(address)[0][0]

    def save(self, path):
        """As File > Save As: .xlsx or .ods."""
        path = Path(path).resolve()
        self.document.storeAsURL(path.as_uri(), options(FilterName=saving.filter_for(path)))
        return path

    def export(self, path):
        """A .pdf with each sheet whole on one page, or a .png of the first of those pages."""
        path = Path(path).resolve()
        pdf = path.with_suffix(".pdf")
        whole = typed("[]com.sun.star.beans.PropertyValue", options(SinglePageSheets=True))
        self.document.storeToURL(
            pdf.as_uri(), options(FilterName="calc_pdf_Export", FilterData=whole)
        )
        if path.suffix == ".png":
            command = ["pdftoppm", "-png", "-r", "96", "-singlefile", pdf, path.with_suffix("")]
            subprocess.run(command, check=True)
        return path


def contents(snapshot):
    """The sheets, with graphics by name only: undoing may leave one a few points away."""
    return [
        replace(sheet, floating=sorted(each.name for each in sheet.floating))
        for sheet in snapshot.sheets
    ]


def _speaking(locale):
    language = locale.partition("-")[0]
    return {
        "/org.openoffice.Setup/L10N": {"ooLocale": language, "ooSetupSystemLocale": locale},
        "/org.openoffice.Office.Linguistic/General": {"UILocale": language},
    }


def _content(value):
    return edits.Formula(value) if isinstance(value, str) and value.startswith("=") else value


@pytest.fixture(scope="session")
def office(request):
    # Each module that imports this fixture gets its own copy: they share one Calc through pytest.
    stash = request.config.stash
    if _RUNNING not in stash:
        stash[_RUNNING] = Calc().__enter__()
        request.config.add_cleanup(stash[_RUNNING].__exit__)
    return stash[_RUNNING]


@pytest.fixture
def book(office):
    with office.new() as opened:
        yield opened
