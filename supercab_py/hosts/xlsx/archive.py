"""Opens the zip of a workbook within stated limits, or says what the file is instead."""

import io
import zipfile
import zlib
from pathlib import Path

from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.language import tr

MEGABYTE = 1 << 20
MOST_BYTES = 500 * MEGABYTE
MOST_XML_BYTES = 100 * MEGABYTE
MOST_PARTS = 20_000
# Sheets pack about 10 to 1, and a million empty rows 30 to 1.
MOST_PACKING = 200

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OverflowError)


def read_parts(path: Path) -> dict[str, bytes]:
    """The members of the zip, by name."""
    try:
        if path.stat().st_size > MOST_BYTES:
            raise too_large(path)
        content = path.read_bytes()
    except FileNotFoundError:
        raise ModelError(
            tr("does not exist. Check its name and folder."), Place(str(path))
        ) from None
    except OSError as error:
        reason = tr(
            "cannot be read ({cause}). Close it if it is open, and check its name and your rights.",
            cause=error.strerror or error,
        )
        raise ModelError(reason, Place(str(path))) from error
    if content.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise _encrypted(path)
        raise other_format(path, "Excel 97-2003 (.xls)")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _unpack(archive, path)
    except ModelError:
        raise
    except _DAMAGE as error:
        raise damaged(path) from error


def _unpack(archive: zipfile.ZipFile, path: Path) -> dict[str, bytes]:
    members = [member for member in archive.infolist() if not member.filename.endswith("/")]
    names = {member.filename for member in members}
    if {"mimetype", "content.xml"} <= names:
        raise other_format(path, "OpenDocument (.ods)")
    if "xl/workbook.bin" in names:
        raise other_format(path, "Excel Binary (.xlsb)")
    if any(member.flag_bits & 1 for member in members):
        raise _encrypted(path)
    size = sum(member.file_size for member in members)
    packed = sum(member.compress_size for member in members)
    if len(members) > MOST_PARTS or size > 5 * MEGABYTE + MOST_PACKING * packed:
        reason = tr(
            "has more than {parts} parts, or is packed more than {ratio} to 1, so it is too large "
            "to unpack safely. Copy the sheets that you need to a new workbook.",
            parts=MOST_PARTS,
            ratio=MOST_PACKING,
        )
        raise ModelError(reason, Place(str(path)), PAST_LIMIT)
    if size > MOST_BYTES:
        raise too_large(path)
    if sum(each.file_size for each in members if each.filename.endswith(".xml")) > MOST_XML_BYTES:
        raise too_large(path)
    methods = {member.compress_type for member in members}
    if len(names) < len(members) or methods - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise damaged(path)
    parts = {}
    for member in members:
        with archive.open(member) as stream:
            # A bounded read, because a header can lie about the size.
            parts[member.filename] = stream.read(member.file_size + 1)
    return parts


def damaged(path: Path) -> ModelError:
    reason = tr(
        "is damaged, or is not a workbook. Open it in Excel or Calc and save it as .xlsx, or go "
        "back to a copy."
    )
    return ModelError(reason, Place(str(path)))


def other_format(path: Path, name: str) -> ModelError:
    reason = tr(
        "is in the format {name}. Open it in Excel or Calc and save it as an ordinary Excel "
        "workbook (.xlsx).",
        name=name,
    )
    return ModelError(reason, Place(str(path)))


def too_large(path: Path) -> ModelError:
    reason = tr(
        "is too large once unpacked (the limits are {cells} MB of cells and {total} MB in all). "
        "Copy the sheets that you need to a new workbook.",
        cells=MOST_XML_BYTES // MEGABYTE,
        total=MOST_BYTES // MEGABYTE,
    )
    return ModelError(reason, Place(str(path)), PAST_LIMIT)


def _encrypted(path: Path) -> ModelError:
    reason = tr("is encrypted. Open it in Excel or Calc and save a copy without a password.")
    return ModelError(reason, Place(str(path)))
