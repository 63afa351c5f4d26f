"""What can be wrong on Excel's side of an installation, as far as it shows from outside."""

import os
import subprocess
import sys
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

from supercab_py.hosts.excel import ADD_IN, ORIGINAL_ADD_IN
from supercab_py.hosts.excel.connection import SERVER_MODULE, SERVER_OPTIONS
from supercab_py.hosts.excel.failure_log import log_path
from supercab_py.hosts.excel.install import installed_path
from supercab_py.hosts.excel.project import STAMP_MODULE, project, read_stamp
from supercab_py.hosts.finding import Finding
from supercab_py.language import tr

_USER, _MACHINE, _CLASSES = "HKEY_CURRENT_USER", "HKEY_LOCAL_MACHINE", "HKEY_CLASSES_ROOT"
_DEFENDER = r"SOFTWARE\{}Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_NO_CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_STORE_PACKAGE = "Microsoft.Office.Desktop_8wekyb3d8bbwe"
# Leaving by os._exit skips xlwings' exit hook, which kills every Excel that shows no workbook.
_TRIAL = f"""import os, sys, traceback
try:
    import {SERVER_MODULE}
    if sys.platform == "win32":
        import xlwings.com_server
except BaseException:
    traceback.print_exc()
    sys.stderr.flush()
    os._exit(1)
os._exit(0)"""
_SECURITY_SWITCHES = (
    (r"Common", "vbaoff"),
    (r"Excel\Security", "disablealladdins"),
    (r"Excel\Security", "requireaddinsig"),
    (r"Excel\Security\Trusted Locations", "alllocationsdisabled"),
)


def findings() -> list[Finding]:
    if not os.environ.get("APPDATA"):
        return [Finding("Excel", True, tr("not checked: the add-in is for Windows"))]
    excel = _excel()
    if not excel.ok and not installed_path().exists() and not _from_the_store():
        # A PC that has only Calc is in order.
        return [Finding("Excel", True, excel.detail)]
    return [excel, *_add_in(), _libraries(), _disabled(), _security(), _defender(), *_extras()]


def registry_values(hive: str, key: str) -> dict[str, object]:
    """The values of a key of the Windows registry, by lower-case name, if it exists."""
    values: dict[str, object] = {}
    if sys.platform == "win32":
        import winreg

        try:
            with winreg.OpenKey(getattr(winreg, hive), key) as opened:
                for index in range(winreg.QueryInfoKey(opened)[1]):
                    name, value, _ = winreg.EnumValue(opened, index)
                    values[name.lower()] = value
        except OSError:
            return values
    return values


def _excel_version() -> str:
    return str(registry_values(_CLASSES, r"Excel.Application\CurVer").get("", "")).split(".")[-1]


def _office_values(key: str) -> dict[str, object]:
    """A policy wins over the user's own setting."""
    tail = rf"Microsoft\Office\{_excel_version() or 16}.0\{key}"
    return (
        registry_values(_USER, rf"Software\{tail}")
        | registry_values(_USER, rf"Software\Policies\{tail}")
        | registry_values(_MACHINE, rf"Software\Policies\{tail}")
    )


def _from_the_store() -> bool:
    return Path(os.environ.get("LOCALAPPDATA", ""), "Packages", _STORE_PACKAGE).is_dir()


def _excel() -> Finding:
    remedy = tr("Install Office from office.com: Excel 2010 or later, for the desktop.")
    number = _excel_version()
    if number.isdigit():
        recent = int(number) >= 14
        return Finding(
            "Excel", recent, tr("version {number}", number=number), "" if recent else remedy
        )
    if _from_the_store():
        detail = tr("the Microsoft Store edition cannot talk to Python")
        return Finding("Excel", False, detail, remedy)
    return Finding("Excel", False, tr("not found"), remedy)


def _add_in() -> Iterator[Finding]:
    subject, path = tr("Excel add-in"), installed_path()
    remedy = tr("Close Excel, then run: supercab install excel")
    stamp = _stamp(path)
    if stamp is None:
        detail = tr("{path} is missing or damaged", path=path)
        yield Finding(subject, False, detail, remedy)
        return
    fingerprint, interpreter = stamp
    if fingerprint == project().fingerprint:
        yield Finding(subject, True, str(path))
    else:
        detail = tr("{path} was built by another version or for another Python", path=path)
        yield Finding(subject, False, detail, remedy)
    yield _interpreter(interpreter)


def _stamp(path: Path) -> tuple[str, str] | None:
    from pyopenvba import ExcelFile

    try:
        with ExcelFile(path) as add_in:
            return read_stamp(add_in.get_module(STAMP_MODULE))
    except Exception:
        # A damaged file can fail in the zip, in the VBA storage or in its compression.
        return None


def _interpreter(interpreter: str) -> Finding:
    """Start the Python that the add-in names, as it does."""
    subject = tr("Excel's Python")
    try:
        trial = subprocess.run(
            [interpreter, *SERVER_OPTIONS, "-c", _TRIAL],
            capture_output=True,
            timeout=120,
            check=False,
        )
        complaint = trial.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        cause = (complaint or str(trial.returncode)) if trial.returncode else ""
    except (OSError, subprocess.TimeoutExpired) as error:
        cause = str(error)
    if not cause:
        return Finding(subject, True, interpreter)
    detail = tr("{path} does not start ({cause})", path=interpreter, cause=cause)
    return Finding(subject, False, detail, tr("Run the installer again."))


def _libraries() -> Finding:
    subject = tr("xlwings libraries")
    paths = [Path(sys.prefix, f"xlwings{bits}-{version('xlwings')}.dll") for bits in (32, 64)]
    if missing := [str(path) for path in paths if not path.exists()]:
        remedy = tr("Run the installer again. If they vanish again, look in your antivirus.")
        return Finding(subject, False, tr("missing: {names}", names=", ".join(missing)), remedy)
    return Finding(subject, True, sys.prefix)


def _disabled() -> Finding:
    subject = tr("Disabled items")
    items = _office_values(r"Excel\Resiliency\DisabledItems").values()
    if any(
        isinstance(item, bytes) and ADD_IN.encode("utf-16-le") in item.lower() for item in items
    ):
        remedy = tr("Enable it in File > Options > Add-ins > Manage: Disabled Items.")
        return Finding(subject, False, tr("Excel has disabled the add-in"), remedy)
    return Finding(subject, True, tr("the add-in is not among them"))


def _security() -> Finding:
    subject = tr("Trust Center")
    if blocking := [name for key, name in _SECURITY_SWITCHES if _office_values(key).get(name) == 1]:
        remedy = tr(
            "In File > Options > Trust Center, allow VBA, unsigned add-ins and trusted locations, "
            "or ask your administrator to."
        )
        detail = tr("these settings keep the add-in out: {names}", names=", ".join(blocking))
        return Finding(subject, False, detail, remedy)
    return Finding(subject, True, tr("no known obstacle"))


def _defender() -> Finding:
    subject = "Microsoft Defender"
    rules = [registry_values(_MACHINE, _DEFENDER.format(policy)) for policy in ("", "Policies\\")]
    if any(str(each.get(_NO_CHILD_PROCESSES)) == "1" for each in rules):
        remedy = tr("Ask your administrator to exclude {path} from that rule.", path=sys.prefix)
        return Finding(subject, False, tr("a rule forbids Office to start other programs"), remedy)
    return Finding(subject, True, tr("no known obstacle"))


def _extras() -> Iterator[Finding]:
    loaded = [str(path) for path in installed_path().parent.glob("*")]
    options = _office_values(r"Excel\Options")
    loaded += [str(value) for name, value in options.items() if name.startswith("open")]
    if rivals := [each for each in loaded if each.lower().rstrip('"').endswith(ORIGINAL_ADD_IN)]:
        detail = tr("{path} also loads, and has the same function names", path=rivals[0])
        remedy = tr("Untick it in File > Options > Add-ins, or move it out of that folder.")
        yield Finding(tr("Original SUPERCAB"), False, detail, remedy)
    if log_path().exists():
        yield Finding(tr("Last unforeseen failure"), True, str(log_path()))
