"""Documents and their files."""

import io
import os
import re
import zipfile
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname
from xml.sax.saxutils import escape, unescape

from supercab_py.errors import ModelError, Place
from supercab_py.files import write_atomically
from supercab_py.hosts.calc.grammar import PREFIX, saved_name, without_prefixes
from supercab_py.hosts.calc.remote import Office, Uno, options
from supercab_py.language import tr

FILTERS = {
    ".xlsx": "Calc MS Excel 2007 XML",
    ".xlsm": "Calc MS Excel 2007 VBA XML",
    ".ods": "calc8",
}

_FORMULA = re.compile(r"(<(?:f|formula[12]?|definedName)(?: [^>]*)?(?<!/)>)([^<]+)")
_QUOTES = {"&quot;": '"', "&apos;": "'"}


def path_of(document: Uno) -> Path | None:
    url = urlparse(document.getURL())
    server = f"//{url.netloc}" if url.netloc else ""
    return Path(url2pathname(server + url.path)) if url.scheme == "file" else None


def load(office: Office, path: Path, *, hidden: bool) -> Uno:
    target = "_blank" if hidden else "_default"
    url = path.resolve().as_uri()
    document = office.desktop.loadComponentFromURL(url, target, 0, options(Hidden=hidden))
    if document is None:
        reason = tr("cannot be opened by Calc. Check that it is a workbook, and not in use.")
        raise ModelError(reason, Place(str(path)))
    return document


def filter_for(path: Path) -> str:
    if path.suffix.lower() not in FILTERS:
        reason = tr(
            "is not a workbook's name. End it with one of: {ends}.", ends=", ".join(FILTERS)
        )
        raise ModelError(reason, Place(str(path)))
    return FILTERS[path.suffix.lower()]


def store(document: Uno, path: Path) -> None:
    """Write a copy, in the format that the name asks for."""
    document.storeToURL(path.resolve().as_uri(), options(FilterName=filter_for(path)))
    shorten_names(path)


def shorten_names(path: Path) -> None:
    """Calc 7.4 saves our functions in an .xlsx file under long names, which Excel cannot bind."""
    if path.suffix.lower() not in (".xlsx", ".xlsm") or not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as saved:
        members = {member: saved.read(member) for member in saved.infolist()}
    shortened = {
        member: _FORMULA.sub(_shortened, content.decode()).encode()
        for member, content in members.items()
        if member.filename.endswith(".xml") and PREFIX.encode() in content
    }
    if not shortened:
        return
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as rewritten:
        for member, content in (members | shortened).items():
            rewritten.writestr(member, content)
    before = path.stat()
    write_atomically(path, archive.getvalue())
    # Given a new date, Calc would warn at the next save that someone else changed the file.
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def _shortened(found: re.Match[str]) -> str:
    if PREFIX not in found[2]:
        return found[0]
    return found[1] + escape(without_prefixes(unescape(found[2], _QUOTES), saved_name))
