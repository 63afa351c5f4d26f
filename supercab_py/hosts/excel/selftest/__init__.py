"""`supercab selftest excel`: every function and command, through the installed add-in."""

from collections.abc import Iterator
from pathlib import Path

from supercab_py import __version__
from supercab_py.errors import ModelError, Place
from supercab_py.files import write_atomically
from supercab_py.hosts.excel.com import Com, new_excel
from supercab_py.hosts.excel.install import installed_path
from supercab_py.hosts.excel.selftest.commands import try_commands
from supercab_py.hosts.excel.selftest.functions import try_functions
from supercab_py.hosts.excel.selftest.received import try_received
from supercab_py.hosts.excel.selftest.trial import attempt
from supercab_py.hosts.finding import Finding, Report
from supercab_py.language import tr


def selftest(report_path: Path) -> Report:
    """Drive an Excel of our own, which never sees the user's workbooks, and save the report."""
    add_in = installed_path()
    if not add_in.exists():
        raise ModelError(tr("is missing. Run first: supercab install excel"), Place(str(add_in)))
    with new_excel() as application:
        report = Report(tuple(_findings(application, add_in)))
    write_atomically(report_path, (report.as_text() + "\n").encode("utf-8-sig"))
    return report


def _findings(application: Com, add_in: Path) -> Iterator[Finding]:
    def load() -> str:
        application.Workbooks.Open(str(add_in), 0, True)
        return f"Excel {application.Version}, supercab-py {__version__}, {add_in}"

    remedy = tr("Run: supercab install excel --via-com")
    loaded = attempt(tr("Excel add-in"), load, remedy)
    yield loaded
    if loaded.ok:
        yield from try_functions(application)
        yield from try_commands(application)
        yield try_received(application)
