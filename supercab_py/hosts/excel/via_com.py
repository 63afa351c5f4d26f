"""The other way to make the add-in: Excel imports the modules and saves the file itself."""

from pathlib import Path
from tempfile import TemporaryDirectory

from supercab_py.errors import ModelError
from supercab_py.hosts.excel import ADD_IN
from supercab_py.hosts.excel.build import windows_lines, with_ribbon
from supercab_py.hosts.excel.com import Com, ComError, excel_says, new_excel
from supercab_py.hosts.excel.project import PROJECT_NAME, Project
from supercab_py.language import tr

_ADD_IN_FORMAT = 55


def assemble_via_com(parts: Project) -> bytes:
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder, new_excel() as application:
        draft = Path(folder) / ADD_IN
        try:
            book = application.Workbooks.Add()
            _fill(book, parts, Path(folder))
            book.IsAddin = True
            book.SaveAs(str(draft), _ADD_IN_FORMAT)
            book.Close(False)
        except ComError as error:
            reason = tr(
                'Excel could not assemble the add-in ({cause}). Tick "Trust access to the VBA '
                'project object model" in File > Options > Trust Center > Trust Center Settings > '
                "Macro Settings, and try again. You can untick it afterwards.",
                cause=excel_says(error),
            )
            raise ModelError(reason) from error
        return with_ribbon(draft.read_bytes(), parts.ribbon)


def _fill(book: Com, parts: Project, folder: Path) -> None:
    vba = book.VBProject
    vba.Name = PROJECT_NAME
    for name, source in parts.modules.items():
        module = folder / f"{name}.bas"
        module.write_bytes(windows_lines(f'Attribute VB_Name = "{name}"\n{source}').encode("ascii"))
        vba.VBComponents.Import(str(module))
    # Some languages translate the name ThisWorkbook.
    code = vba.VBComponents.Item(book.CodeName).CodeModule
    if code.CountOfLines:
        code.DeleteLines(1, code.CountOfLines)
    code.AddFromString(windows_lines(parts.workbook_code))
