"""Makes the .xlam on any system, by rewriting the add-in template that xlwings ships."""

import re
import struct
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB
from pyopenvba.vba import compress, decompress

from supercab_py.errors import ModelError, Place
from supercab_py.files import write_atomically
from supercab_py.functions.custom.calls import loaded_functions
from supercab_py.functions.registry import CellFunction
from supercab_py.hosts.excel import ADD_IN
from supercab_py.hosts.excel.connection import xlwings_file
from supercab_py.hosts.excel.project import PROJECT_NAME, Project, project
from supercab_py.hosts.zips import pack, unpack
from supercab_py.language import tr

RIBBON_PART = "customUI/customUI.xml"
VBA_PART = "xl/vbaProject.bin"

_TEMPLATE_MODULES = ("Dictionary", "RibbonMyAddin", "xlwings")
_TEMPLATE_NAME = b"MyAddin"
_RIBBON_RELATION = (
    '<Relationship Id="rIdRibbon" Target="customUI/customUI.xml" '
    'Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"/>'
)


def build(path: Path, extra: Sequence[CellFunction] | None = None) -> None:
    """Write the add-in, bound to the running Python. `extra` replaces the loaded functions."""
    if path.suffix.lower() != ".xlam":
        reason = tr("Excel loads an add-in only if its name ends in .xlam. Choose such a name.")
        raise ModelError(reason, Place(str(path)))
    write_atomically(path, assemble(project(loaded_functions() if extra is None else extra)))


def assemble(parts: Project) -> bytes:
    with TemporaryDirectory() as folder:
        draft = Path(folder) / ADD_IN
        with ExcelFile(xlwings_file("quickstart_addin_ribbon.xlam")) as template:
            vba = template.vba_project()
            for name in _TEMPLATE_MODULES:
                vba.delete_module(name)
            for name, source in parts.modules.items():
                vba.add_module(name, windows_lines(source))
            template.set_module("ThisWorkbook", windows_lines(parts.workbook_code))
            template.remove_reference("MSForms")
            template.save(draft)
        members = unpack(draft.read_bytes())
    members[VBA_PART] = _renamed(members[VBA_PART])
    # The template's author and folder are not ours.
    core, book = "docProps/core.xml", "xl/workbook.xml"
    members[core] = re.sub(rb"(<dc:creator>|<cp:lastModifiedBy>)[^<]*", rb"\1", members[core])
    members[book] = re.sub(rb"<mc:AlternateContent.*?</mc:AlternateContent>", b"", members[book])
    return with_ribbon(pack(members), parts.ribbon)


def with_ribbon(add_in: bytes, ribbon: bytes) -> bytes:
    members = unpack(add_in)
    if RIBBON_PART not in members:
        end = b"</Relationships>"
        relations = _RIBBON_RELATION.encode() + end
        members["_rels/.rels"] = _replaced(members["_rels/.rels"], end, relations)
    return pack(members | {RIBBON_PART: ribbon})


def windows_lines(source: str) -> str:
    return source.replace("\n", "\r\n")


def _renamed(vba_project: bytes) -> bytes:
    """Give the project its name, which pyOpenVBA does not save."""

    def name_record(name: bytes) -> bytes:
        return struct.pack("<HI", 4, len(name)) + name

    storage = CFB.from_bytes(vba_project)
    old, new = _TEMPLATE_NAME, PROJECT_NAME.encode()
    directory = decompress(storage.get_stream_in_storage("VBA", "dir"))
    directory = _replaced(directory, name_record(old), name_record(new))
    storage.write_stream_in_storage("VBA", "dir", compress(directory))
    listing = _replaced(storage.get_stream("PROJECT"), b'Name="%b"' % old, b'Name="%b"' % new)
    storage.write_stream("PROJECT", listing)
    return bytes(storage.to_bytes())


def _replaced(content: bytes, old: bytes, new: bytes) -> bytes:
    if content.count(old) != 1:
        raise ModelError(tr("The add-in's template is not as expected. Run the installer again."))
    return content.replace(old, new)
