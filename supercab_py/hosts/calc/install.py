"""Installs, upgrades and removes the extension, for the current user."""

from pathlib import Path

from supercab_py.errors import ModelError
from supercab_py.files import user_folder
from supercab_py.hosts.calc.build import build
from supercab_py.hosts.calc.identity import EXTENSION
from supercab_py.hosts.calc.installation import is_root, unopkg
from supercab_py.language import tr


def install() -> str:
    """An earlier version is replaced."""
    oxt = _extension_file()
    build(oxt, make_folder=True)
    if is_root():
        reason = tr(
            "LibreOffice does not install an extension for root. Install supercab-py as the user "
            "who runs Calc, without sudo. Or, if every user may read this Python, serve them all "
            'with: unopkg add --force --shared "{path}"',
            path=oxt,
        )
        raise ModelError(reason)
    _manage("add", "--force", str(oxt))
    return tr("The Calc extension is installed. Restart LibreOffice, then see its SUPERCAB menu.")


def remove() -> str:
    was_installed = not is_root() and unopkg("list", EXTENSION).returncode == 0
    if was_installed:
        _manage("remove", EXTENSION)
    _extension_file().unlink(missing_ok=True)
    if not was_installed:
        return tr("The Calc extension was not installed for this user.")
    return tr("The Calc extension is removed. Restart LibreOffice if it is open.")


def _extension_file() -> Path:
    return user_folder() / "supercab.oxt"


def _manage(*arguments: str) -> None:
    done = unopkg(*arguments)
    if done.returncode:
        reason = tr(
            "unopkg failed ({cause}). Close LibreOffice and try again.",
            cause=" ".join(done.stdout.split()),
        )
        raise ModelError(reason)
