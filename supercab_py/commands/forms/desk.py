"""One run of a command: it finds forms, places blocks, and gathers the edits."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, cached_property

from supercab_py.commands.forms.block import Block, Draw
from supercab_py.commands.forms.kinds import Form, form_kinds
from supercab_py.commands.forms.labels import Label, Labels
from supercab_py.commands.forms.marks import block_marks
from supercab_py.commands.forms.outputs import Outputs
from supercab_py.commands.forms.precedents import areas_read, empty_inputs
from supercab_py.commands.forms.records import Nature, Record, highest_number
from supercab_py.commands.forms.space import Space
from supercab_py.commands.registry import Outcome, Request
from supercab_py.commands.workbook.address import LAST_COLUMN, Area
from supercab_py.commands.workbook.edits import (
    AddGraphic,
    AddSheet,
    DeleteName,
    Edit,
    Formula,
    SetCells,
)
from supercab_py.commands.workbook.snapshot import Sheet
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Grid
from supercab_py.functions.typed_text import quoted
from supercab_py.language import tr

_LONGEST_SHEET_NAME = 31


class Desk:
    """Make one for a request, call `lay`, `put` or `add`, and return `outcome()`.

    `job` names the command in the workbook's records: a job replaces only its own outputs.
    `labels(sheet)` indexes a sheet's texts, results aside; `forms(sheet)` lists its forms.
    """

    def __init__(self, request: Request, job: str = "process") -> None:
        self.request, self.book, self.job = request, request.book, job
        self.outputs = Outputs(self.book)
        self.labels = cache(self._index)
        self.forms = cache(self._find_forms)
        self.owners: dict[tuple[Area, object], Area | None] = {}
        self.unread_settings = dict(request.settings)
        self.known_settings: list[str] = []
        self._space = cache(self._survey)
        self._new_sheets: list[str] = []
        self._withdrawn: list[Record] = []
        self._reused: set[Record] = set()
        self._cleared: set[Area] = set()
        self._number = highest_number(self.book)
        self._erasures: list[Edit] = []
        self._edits: list[Edit] = []
        self._messages: list[str] = []

    def under(self, anchor: Area) -> Iterator[Label]:
        """The labels in the column of `anchor`, down to where another form opens."""
        kinds = form_kinds()
        for label in self.labels(anchor.sheet).below(anchor):
            # A bare M1 may be the name of a state.
            if any(
                kind.heads.fullmatch(label.key) for kind in kinds if label.colon or kind.process
            ):
                return
            yield label

    def is_read(self, cell: Area) -> bool:
        """Whether a formula that the user typed reads `cell`."""
        folded = cell._replace(sheet=cell.sheet.casefold())
        return any(area.overlaps(folded) for area in self._areas_read)

    def lay(self, draw: Draw) -> Block:
        """Lay an entry form at the selection, or in the nearest free room. It is the user's."""
        block = _drawn(draw, self.book.selection)
        space = self._space(block.corner.sheet)
        if space.obstacle(block):
            block = _drawn(draw, space.find_room(block, block.corner, below=True))
            self.say(tr("The selection was not free: see {cell}.", cell=block.corner.place))
        self._write(block)
        return block

    def put(
        self,
        draw: Draw,
        anchor: Area,
        part: str = "results",
        *,
        near: Area | None = None,
        sheet: str | None = None,
        nature: Nature = "results",
    ) -> Block:
        """Write one `part` of the output of the form at `anchor`, in place of the last run's.

        It stays where it was if it still fits there. Otherwise it goes to free room by `near`,
        or, if `sheet` is given, to a new sheet of about that name.
        """
        previous = None if nature == "inputs" else self._previous(anchor, part)
        near = near or anchor
        # The sheet that an output had to itself may have been deleted.
        if previous is not None and (previous.marks or sheet is None):
            block = _drawn(draw, previous.area)
            if self._space(block.corner.sheet).obstacle(block) is None:
                return self._keep(block, anchor, part, nature, previous)
            near = block.corner if sheet else near
        elif sheet is not None:
            block = _drawn(draw, Area(self._add_sheet(sheet), 1, 1))
            return self._keep(block, anchor, part, nature, previous)
        space = self._space(near.sheet)
        corner = space.find_room(_drawn(draw, near), near, below=nature in ("inputs", "form"))
        block = _drawn(draw, corner)
        # Inputs stay for good, so a gap within an output is no place for them.
        while nature == "inputs" and (around := self._output_around(block.area())):
            block = _drawn(draw, space.find_room(block, around, below=True))
        # Narrower columns there can make a graphic reach further than was measured.
        while space.obstacle(block) is not None:
            block = _drawn(draw, space.find_room(block, block.corner))
        return self._keep(block, anchor, part, nature, previous)

    def put_at(self, block: Block, anchor: Area, part: str) -> None:
        """Write cells whose place is fixed, even inside a form. Refused if one is the user's."""
        previous = self._previous(anchor, part)
        if obstacle := self._space(block.corner.sheet).obstacle(block, within_forms=True):
            reason = tr("is where a result must go. Move what is there, then try again.")
            raise ModelError(reason, obstacle.place)
        self._keep(block, anchor, part, "overlay", previous)

    def obstacle(self, block: Block) -> Area | None:
        """The first cell, graphic or form that `block` would cover where it stands."""
        return self._space(block.corner.sheet).obstacle(block)

    def withdraw(self, anchor: Area) -> None:
        """Erase all that this job last wrote for a form. Putting a part does so too."""
        if anchor in self._cleared:
            return
        self._cleared.add(anchor)
        for record in self.outputs.of(anchor, self.job) or self._orphans(anchor):
            if record.nature == "inputs":
                continue
            if record.nature == "form" and (typed := self.outputs.amendments(record)):
                self._hand_over(record, typed[0])
            else:
                self._erase(record)

    def is_withdrawn(self, form: Form) -> bool:
        """Whether `form` was generated, and this run has erased it."""
        return self.outputs.generator(form.anchor) in self._withdrawn

    def add(self, *edits: Edit) -> None:
        """Edits outside any block, such as a name or a selection."""
        self._edits.extend(edits)

    def values_after(self, areas: Iterable[Area]) -> list[Grid]:
        """The values of each area, with the constants that this run has written so far."""
        written = {
            edit.corner.offset(down, right): content
            for edit in self._edits
            if isinstance(edit, SetCells)
            for down, row in enumerate(edit.rows)
            for right, content in enumerate(row)
            if not isinstance(content, Formula)
        }
        return [
            [
                [written.get(area.offset(down, right), value) for right, value in enumerate(row)]
                for down, row in enumerate(self.book.values(area))
            ]
            for area in areas
        ]

    def say(self, message: str) -> None:
        self._messages.append(message)

    def report(self, block: Block) -> None:
        """Tell where an output went, unless it is on the screen, beside the selection."""
        corner, cursor = block.corner, self.book.selection
        close = abs(corner.row - cursor.row) < 20 and abs(corner.column - cursor.column) < 10
        if not (self.book.pointed and corner.sheet == cursor.sheet and close):
            self.say(tr("Written at {cell}.", cell=corner.place))

    def check_writable(self, sheet: str) -> None:
        if sheet not in self._new_sheets and self.book.sheet(sheet).protected:
            reason = tr("This sheet is protected. Unprotect it, then try again.")
            raise ModelError(reason, Place(sheet))

    def outcome(self) -> Outcome:
        """All the edits and messages. A --set that nothing has read is refused."""
        for name in self.unread_settings:
            reason = tr("There is no setting {name} here.", name=quoted(name))
            if self.known_settings:
                names = ", ".join(dict.fromkeys(self.known_settings))
                reason += " " + tr("Choose one of: {names}.", names=names)
            raise ModelError(reason)
        edits = [*map(AddSheet, self._new_sheets), *self._erasures, *self._edits]
        return Outcome(edits, "\n".join(dict.fromkeys(self._messages)))

    def _index(self, sheet: str) -> Labels:
        return Labels(self.book.sheet(sheet), self.outputs.written(sheet))

    def _find_forms(self, sheet: str) -> list[Form]:
        found = (form for kind in form_kinds() for form in kind.find(self, sheet))
        return sorted(found, key=lambda form: form.anchor)

    @cached_property
    def _areas_read(self) -> set[Area]:
        return areas_read(self.book, self.outputs.written)

    def _survey(self, sheet: str) -> Space:
        if sheet in self._new_sheets:
            return Space(Sheet(sheet))
        self.check_writable(sheet)
        space = Space(self.book.sheet(sheet))
        space.reserved = [form.area for form in self.forms(sheet)]
        space.reserved += empty_inputs(self.book.sheet(sheet), self.outputs.written(sheet))
        space.read = [area for area in self._areas_read if area.sheet == sheet.casefold()]
        return space

    def _output_around(self, area: Area) -> Area | None:
        """The whole rows of the results, graphics included, that `area` lies among."""
        for record in self.outputs.records:
            if record.nature == "results" and record not in self._withdrawn:
                parts = [record.area, *(each.area for each in self.outputs.graphics(record))]
                rows = max(each.last_row for each in parts) - record.area.row + 1
                if (whole := record.area._replace(rows=rows)).overlaps(area):
                    return whole._replace(column=area.column, columns=LAST_COLUMN - area.column + 1)
        return None

    def _previous(self, anchor: Area, part: str) -> Record | None:
        self.withdraw(anchor)
        candidates = [
            each for each in self._withdrawn if each.part == part and each not in self._reused
        ]
        own = [each for each in candidates if each.anchor == anchor]
        found = max(own, key=lambda each: bool(each.names), default=None)
        if found is not None:
            self._reused.add(found)
        return found

    def _orphans(self, anchor: Area) -> list[Record]:
        """The output of a form that was here until it was deleted, or moved by retyping it."""
        return [
            record
            for record in self.outputs.records
            if record.job == self.job
            and record.area.sheet == anchor.sheet
            and record not in self._withdrawn
            and (record.anchor is None or self.book.cell(record.anchor).value is None)
        ]

    def _erase(self, record: Record) -> None:
        space = self._space(record.area.sheet)
        self._withdrawn.append(record)
        if record.nature == "form":
            for form in self.forms(record.area.sheet):
                if record.area.overlaps(form.anchor) and form.area in space.reserved:
                    space.reserved.remove(form.area)
                    self.withdraw(form.anchor)
        self._erasures.extend(self.outputs.erasure(record, space.reserved))
        self._erasures.extend(map(DeleteName, record.names))
        space.cells -= self.outputs.cells(record)
        for graphic in self.outputs.graphics(record):
            if graphic.area in space.areas:
                space.areas.remove(graphic.area)

    def _hand_over(self, record: Record, typed: Area) -> None:
        """Leave an amended form to the user. Its record still leads to its parent's settings."""
        self._erasures.extend(map(DeleteName, record.names))
        if record.names:
            self.add(*replace(record, job="kept").definitions())
        message = tr(
            "The generated form was kept, since you typed in {cell}. A new one was made without "
            "your changes.",
            cell=typed.place,
        )
        self.say(message)

    def _keep(
        self, block: Block, anchor: Area, part: str, nature: Nature, previous: Record | None
    ) -> Block:
        if previous is not None and previous.names:
            number = previous.number
        else:
            number = self._number = self._number + 1
        marks = [] if nature == "inputs" else block_marks(block)
        record = Record(number, anchor, block.area(), self.job, part, nature, marks)
        self._write(block, record.graphic_prefix)
        self.add(*record.definitions())
        return block

    def _write(self, block: Block, graphic_prefix: str = "") -> None:
        self.add(*self._space(block.corner.sheet).take(block), *block.cell_edits())
        for index, (corner, graphic) in enumerate(block.graphics, 1):
            prefix = graphic_prefix or f"SUPERCAB {corner.reference(absolute=False)}."
            self.add(AddGraphic(f"{prefix}{index}", corner, graphic))

    def _add_sheet(self, wanted: str) -> str:
        stem = re.sub(r"[\\/?*:\[\]']", " ", wanted).strip() or "SUPERCAB"
        taken = {sheet.name.casefold() for sheet in self.book.sheets}
        taken.update(map(str.casefold, self._new_sheets))
        name, count = stem[:_LONGEST_SHEET_NAME].strip(), 1
        while name.casefold() in taken:
            count += 1
            name = f"{stem[: _LONGEST_SHEET_NAME - len(str(count)) - 1]} {count}"
        self._new_sheets.append(name)
        return name


def _drawn(draw: Draw, corner: Area) -> Block:
    block = Block(corner)
    draw(block)
    return block
