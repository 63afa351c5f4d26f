"""One row of a table: its cells by column, its type, and the element that it holds."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from supercab_py.commands.architecture.finding import Cells
from supercab_py.commands.architecture.table import Element, Kind, Role
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.snapshot import Cell
from supercab_py.engine.limits import check_model_size
from supercab_py.engine.model import Erlang
from supercab_py.errors import ModelError, Place
from supercab_py.functions.architecture.cells import (
    Header,
    is_blank,
    read_amount,
    read_duration,
    read_life,
    split_member,
)
from supercab_py.functions.cells import read_text
from supercab_py.functions.typed_text import fold, parse_number, plain, quoted
from supercab_py.language import tr

_WORDS = {
    r"(en )?series?|serial": Kind.SERIES,
    r"acti(ve|f)": Kind.ACTIVE,
    r"passi(ve|f)|stand-?by": Kind.PASSIVE,
    r"complexe?": Kind.COMPLEX,
}
_SHARE = re.compile(r"\(?(?<![0-9])([0-9]{1,9}) ?(?:/|sur|parmi|of|out of|oo) ?([0-9]{1,9})\b\)?")
_FILLER = re.compile(r"\bredo?u?ndan(ce|cy)\b")


class Type(NamedTuple):
    kind: Kind
    needed: int = 1
    installed: int = 1


def check_share(needed: int, installed: int, place: Place) -> None:
    if not 1 <= needed <= installed:
        reason = tr(
            "{needed}/{installed} is not possible. Type the units needed, from 1, then the "
            "units installed, as in 2/3.",
            needed=needed,
            installed=installed,
        )
        raise ModelError(reason, place)
    try:
        check_model_size(installed - needed + 2)
    except ModelError as error:
        raise error.at(place) from None


class Row:
    """`typed` has the cells that are not blank; `remarks`, the texts under no header of ours."""

    def __init__(
        self,
        cells: Cells,
        places: dict[Role, Area],
        headers: Mapping[Role, Header],
        others: Iterable[Area] = (),
    ) -> None:
        self.cells, self._headers = places, headers
        self.number = places[Role.NAME].row
        beside = ((area, cells.get((area.row, area.column), Cell()).value) for area in others)
        self.remarks = {area: plain(text) for area, text in beside if isinstance(text, str)}
        found = ((role, cells.get((area.row, area.column))) for role, area in places.items())
        self.typed: dict[Role, Cell] = {
            role: cell for role, cell in found if cell and not is_blank(cell.value)
        }

    def error(self, role: Role, reason: str) -> ModelError:
        return ModelError(reason, self.cells.get(role, self.cells[Role.NAME]).place)

    def text(self, role: Role) -> str:
        cell = self.typed.get(role)
        return read_text(cell.value, self.cells[role].place) if cell else ""

    def amount(self, role: Role) -> float | None:
        if (cell := self.typed.get(role)) is None:
            return None
        return read_amount(cell.value, self.cells[role].place, self._headers[role], cell.percent)

    def duration(self, role: Role) -> Erlang | None:
        if (cell := self.typed.get(role)) is None:
            return None
        law = read_duration(cell.value, self.cells[role].place, self._headers[role])
        return law if law.mean else None

    def use(self) -> float:
        share = self.amount(Role.USE)
        return 1.0 if share is None else share

    def count(self) -> int:
        return int(self.amount(Role.COUNT) or 1)

    def refuse(self, roles: tuple[Role, ...], reason: str) -> None:
        """Refuse an input that would have no effect. A 0, or a use of 100 %, is no input."""
        for role in roles:
            if role in self.typed:
                neutral = {Role.USE: 1, Role.COUNT: 1, Role.ON: None, Role.OFF: None}.get(role, 0)
                if neutral is None or self.amount(role) != neutral:
                    raise self.error(role, reason)

    def is_probability(self) -> bool:
        return parse_number(self.text(Role.TYPE), self.cells[Role.TYPE].place) is not None

    def type(self) -> Type | None:
        if Role.TYPE not in self.typed:
            return None
        if self.is_probability():
            return Type(Kind.PROBABILITY)
        text = self.text(Role.TYPE)
        share = _SHARE.search(fold(text))
        words = plain(_FILLER.sub("", _SHARE.sub(" ", fold(text), count=1)))
        kind = next((kind for word, kind in _WORDS.items() if re.fullmatch(word, words)), None)
        if kind is Kind.ACTIVE or kind is Kind.PASSIVE:
            needed, installed = map(int, share.groups()) if share else (1, 2)
            check_share(needed, installed, self.cells[Role.TYPE].place)
            return Type(kind, needed, installed)
        if kind and not share:
            return Type(kind)
        if re.search(r"[+*~×]|^kn ?\(|^n?\(*[a-z][0-9]*\)*$", fold(text)):
            return Type(Kind.LOGICAL)
        reason = tr(
            "{text} is not a type. Type Series, Active m/n, Passive m/n, Complex, a probability, "
            "or an expression such as a*(b+c).",
            text=quoted(text),
        )
        raise self.error(Role.TYPE, reason)

    def element(self, name: str, *, member: bool = False) -> Element:
        if Role.ON not in self.typed:
            raise self.error(Role.ON, tr("has no MTTF or rate. Type one, or clear the row."))
        place, header = self.cells[Role.ON].place, self._headers[Role.ON]
        life = read_life(self.typed[Role.ON].value, place, header)
        if not isinstance(life, float):
            reason = tr("does not go with a law of life. Clear it, or type an MTTF instead.")
            self.refuse((Role.OFF, Role.USE), reason)
        rate, law = (life, None) if isinstance(life, float) else (0.0, life)
        letter, name = split_member(name) if member else ("", name)
        return Element(
            name,
            rate,
            self.amount(Role.OFF),
            self.use(),
            law,
            self.count() if member else 1,
            letter,
            self.duration(Role.REPAIR) if member else None,
            self.amount(Role.COST) if member else None,
            self.cells,
        )
