"""Applies a command's edits to a Calc document: all of them as one undo step, or none."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import assert_never

from supercab_py.commands.workbook import edits as e
from supercab_py.errors import ModelError, Place
from supercab_py.hosts.calc import cell_edits, floating, units
from supercab_py.hosts.calc.extension.channel import RemoteError
from supercab_py.hosts.calc.grammar import to_calc
from supercab_py.hosts.calc.links import relink
from supercab_py.hosts.calc.ranges import HIDDEN_NAME, range_of, sheet_of
from supercab_py.hosts.calc.remote import Office, Uno, struct
from supercab_py.hosts.calc.undoing import one_undo_step
from supercab_py.hosts.calc.view import change_view, set_page
from supercab_py.language import tr


class Editor:
    """`title` names the step in Calc's Undo menu."""

    def __init__(self, office: Office, document: Uno, title: str) -> None:
        self._office = office
        self._document = document
        self._title = title

    def apply(self, edits: Sequence[e.Edit]) -> None:
        changes = [edit for edit in edits if not isinstance(edit, e.Select | e.SetView)]
        if changes:
            self._refuse_if_protected(changes)
            with one_undo_step(self._office, self._document, self._title), self._calculation_held():
                for edit in floating.shapes_last(changes):
                    self._apply_or_explain(edit)
            if any(isinstance(edit, e.Relink) for edit in changes):
                self._document.calculateAll()
        # These come last because no rollback would take them back.
        for change in edits:
            if isinstance(change, e.Select | e.SetView):
                change_view(self._office, self._document, change)
            elif isinstance(change, e.SetPrintLayout):
                set_page(self._document, change)

    def _refuse_if_protected(self, edits: Sequence[e.Edit]) -> None:
        if self._document.isReadonly():
            raise ModelError(
                tr("The workbook is read-only. Choose Edit > Edit Mode, or save a copy.")
            )
        if self._document.isProtected() and any(isinstance(edit, e.AddSheet) for edit in edits):
            reason = tr(
                "A sheet cannot be added. Turn off Tools > Protect Spreadsheet Structure first."
            )
            raise ModelError(reason)
        sheets = self._document.getSheets()
        for name in dict.fromkeys(filter(None, map(_sheet_name, edits))):
            if sheets.hasByName(name) and sheets.getByName(name).isProtected():
                raise protected_sheet(Place(name))

    @contextmanager
    def _calculation_held(self) -> Iterator[None]:
        document = self._document
        was_automatic = document.isAutomaticCalculationEnabled()
        document.lockControllers()
        document.enableAutomaticCalculation(False)
        try:
            yield
        finally:
            document.enableAutomaticCalculation(was_automatic)
            document.calculate()
            document.unlockControllers()

    def _apply_or_explain(self, edit: e.Edit) -> None:
        try:
            self._apply(edit)
        except RemoteError as error:
            area = e.touched_area(edit)
            reason = tr(
                "Calc refused a change, so nothing was changed. Check that no array formula or "
                "merged cell is in the way. ({cause})",
                cause=error,
            )
            place = area.place if area else Place(getattr(edit, "name", None) or self._title)
            raise ModelError(reason, place) from error

    def _apply(self, edit: e.Edit) -> None:
        document, name = self._document, _sheet_name(edit)
        sheet = sheet_of(document, name) if name else None
        match edit:
            case e.AddSheet():
                document.getSheets().insertNewByName(edit.name, document.getSheets().getCount())
            case e.InsertRows():
                sheet_of(document, edit.sheet).getRows().insertByIndex(edit.row - 1, edit.count)
            case e.Clear():
                cell_edits.clear(sheet, edit.area)
            case e.SetCells():
                cell_edits.set_cells(sheet, edit.corner, edit.rows)
            case e.SetArrayFormula():
                cell_edits.set_array_formula(sheet, edit.area, edit.formula)
            case e.SetStyle():
                cell_edits.set_style(document, range_of(sheet, edit.area), edit.style)
            case e.SetChoices():
                cell_edits.set_choices(range_of(sheet, edit.area), edit.choices)
            case e.SetColumnWidth():
                range_of(sheet, edit.area).getColumns().Width = units.column_width(edit.width)
            case e.DefineName():
                self._define_name(edit)
            case e.DeleteName():
                if document.NamedRanges.hasByName(edit.name):
                    document.NamedRanges.removeByName(edit.name)
            case e.AddGraphic():
                floating.add_graphic(self._office, document, sheet, edit)
            case e.DeleteGraphic():
                floating.delete_graphic(sheet, edit.name)
            case e.SetPrintLayout():
                sheet_of(document, edit.area.sheet).setPrintAreas(
                    [range_of(sheet, edit.area).getRangeAddress()]
                )
            case e.Relink():
                if refused := relink(document):
                    raise protected_sheet(refused[0].place)
            case e.Select() | e.SetView():
                pass
            case _:
                assert_never(edit)

    def _define_name(self, edit: e.DefineName) -> None:
        names, content = self._document.NamedRanges, to_calc(edit.refers_to.text).removeprefix("=")
        origin, flags = struct("table.CellAddress"), HIDDEN_NAME if edit.hidden else 0
        if not names.hasByName(edit.name):
            names.addNewByName(edit.name, content, origin, flags)
            return
        named = names.getByName(edit.name)
        named.setReferencePosition(origin)
        named.setContent(content)
        named.setType(flags)


def protected_sheet(place: Place) -> ModelError:
    return ModelError(tr("is protected. Turn off Tools > Protect Sheet, then try again."), place)


def _sheet_name(edit: e.Edit) -> str | None:
    area = e.touched_area(edit)
    return area.sheet if area else None
