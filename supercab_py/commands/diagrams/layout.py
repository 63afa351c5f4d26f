"""Gives each part of a block diagram its place. Lengths are points."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from supercab_py.commands.diagrams.parts import Box, Frame, Parallel, Part, Series
from supercab_py.commands.diagrams.sketch import (
    DETAIL_SIZE,
    NAME_SIZE,
    WHITE,
    Sketch,
    card_heights,
    card_style,
    wrapped,
)
from supercab_py.commands.forms import look
from supercab_py.commands.forms.measure import text_size
from supercab_py.commands.workbook.graphics import Shape

ROW_GAP = 22.0
_GAP, _BRANCH_GAP, _PADDING, _TURN = 14.0, 8.0, 8.0, 10.0
_NARROWEST_BOX, _WIDEST_TEXT, _NARROWEST_CAPTION = 36.0, 120.0, 130.0
_SWITCH_WIDTH, _SWITCH_HEIGHT, _CONTACT = 24.0, 22.0, 1.75
_STYLES = {
    "plain": card_style(look.PLAIN_FILL),
    "standby": card_style("F0F0F0", "4B5563"),
    "negated": card_style(look.DOWN_FILL, look.DOWN_LINE),
    "complex": card_style("FFF3CD"),
    "repeated": card_style(WHITE),
}


class Piece(NamedTuple):
    """A sketch whose wire comes in on its left at height `entry`, and leaves right at `exit`."""

    sketch: Sketch
    width: float
    height: float
    entry: float
    exit: float


def lay_out(part: Part, room: float) -> Piece:
    """Every series is folded so that the piece is, if it can be, no wider than `room`."""
    if isinstance(part, Box):
        return _box(part)
    if isinstance(part, Parallel):
        return _parallel(part, room)
    if isinstance(part, Frame):
        return _frame(part, room)
    return folded(rows_of(part, room))


def rows_of(part: Part, room: float) -> list[Piece]:
    """`part` as the rows of a series, to give to `folded`."""
    members = list(_in_series(part))
    if len(members) == 1:
        return [lay_out(members[0], room)]
    pieces = [lay_out(member, room - 2 * _TURN) for member in members]
    if sum(piece.width + _GAP for piece in pieces) - _GAP <= room:
        return [_row(pieces)]
    rows: list[list[Piece]] = []
    left = 0.0
    for piece in pieces:
        if piece.width > left or not rows:
            rows.append([])
            left = room - 2 * _TURN
        rows[-1].append(piece)
        left -= piece.width + _GAP
    return [_row(row) for row in rows]


def folded(rows: Sequence[Piece]) -> Piece:
    """Rows one under another, with a wire from the end of each back to the start of the next."""
    if len(rows) == 1:
        return rows[0]
    sketch, top = Sketch(), 0.0
    width = max(row.width for row in rows) + 2 * _TURN
    sketch.wire((0, rows[0].entry), (_TURN, rows[0].entry))
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        sketch.paste(row.sketch, _TURN, top)
        end, level = _TURN + row.width, top + row.exit
        if following is None:
            sketch.wire((end, level), (width, level))
            break
        top += row.height + ROW_GAP
        back, turn, start = top - ROW_GAP / 2, end + _TURN, top + following.entry
        corners = (turn, level), (turn, back), (0, back), (0, start), (_TURN, start)
        sketch.wire((end, level), *corners, arrow=True)
    return Piece(sketch, width, top + rows[-1].height, rows[0].entry, level)


def _in_series(part: Part) -> Iterator[Part]:
    if isinstance(part, Series):
        for member in part.parts:
            yield from _in_series(member)
    else:
        yield part


def _row(pieces: Sequence[Piece]) -> Piece:
    tops, level = [], 0.0
    for piece in pieces:
        tops.append(level - piece.entry)
        level = tops[-1] + piece.exit
    sketch, left, highest = Sketch(), 0.0, min(tops)
    for piece, top in zip(pieces, tops, strict=True):
        if left:
            wire = top - highest + piece.entry
            sketch.wire((left - _GAP, wire), (left, wire))
        sketch.paste(piece.sketch, left, top - highest)
        left += piece.width + _GAP
    height = max(top + piece.height for piece, top in zip(pieces, tops, strict=True)) - highest
    return Piece(sketch, left - _GAP, height, -highest, level - highest)


def _texts(name: str, lines: Sequence[str], room: float) -> tuple[str, str, float]:
    """The name and the details, wrapped, and their width."""
    name = wrapped(name, room, NAME_SIZE, bold=True)
    details = "\n".join(wrapped(line, room, DETAIL_SIZE) for line in lines)
    widths = text_size(name, NAME_SIZE, True)[0], text_size(details, DETAIL_SIZE)[0]
    return name, details, max(widths)


def _packed(details: Sequence[str], room: float) -> list[str]:
    """As many details on each line as there is room for."""
    lines: list[str] = []
    for detail in details:
        if lines and text_size(joined := f"{lines[-1]} | {detail}", DETAIL_SIZE)[0] <= room:
            lines[-1] = joined
        else:
            lines.append(detail)
    return lines


def _box(box: Box) -> Piece:
    name, details, width = _texts(box.name, box.details, _WIDEST_TEXT)
    width, height = max(width + 6, _NARROWEST_BOX), sum(card_heights(name, details))
    width, sketch = max(width, _box(box.twin).width if box.twin else 0), Sketch()
    sketch.card(name, details, (0, 0), width, _STYLES[box.role])
    return Piece(sketch, width, height, height / 2, height / 2)


def _parallel(part: Parallel, room: float) -> Piece:
    voter = max(text_size(part.voter, DETAIL_SIZE, True)[0] + 9, 24) if part.voter else 0.0
    fork = _SWITCH_WIDTH + _PADDING if part.switched else 0.0
    after = voter + _PADDING if voter else 0.0
    branches = [lay_out(each, room - fork - after - 2 * _GAP) for each in part.parts]
    note_width, note_height = text_size(part.omitted, DETAIL_SIZE)
    inner = max(note_width, *(branch.width for branch in branches))
    join = fork + inner + 2 * _GAP
    sketch, top = Sketch(), 0.0
    entries, exits = [], []
    for branch in branches:
        if part.omitted and branch is branches[-1]:
            sketch.label(part.omitted, (fork + join) / 2, top - _BRANCH_GAP / 2)
            top += note_height
        left = (fork + join - branch.width) / 2
        entries.append(top + branch.entry)
        exits.append(top + branch.exit)
        sketch.paste(branch.sketch, left, top)
        sketch.wire((fork, entries[-1]), (left, entries[-1]))
        sketch.wire((left + branch.width, exits[-1]), (join, exits[-1]))
        top += branch.height + _BRANCH_GAP
    sketch.wire((fork, entries[0]), (fork, entries[-1]))
    sketch.wire((join, exits[0]), (join, exits[-1]))
    entry, exit_ = _middle(entries), _middle(exits)
    if part.switched:
        _switch(sketch, entry)
        sketch.wire((_SWITCH_WIDTH, entry), (fork, entry))
    if voter:
        sketch.wire((join, exit_), (join + _PADDING, exit_))
        sketch.shapes.append(disc(part.voter, join + _PADDING, exit_, voter))
    above = max(voter / 2 - exit_, 0.0)
    whole = Sketch()
    whole.paste(sketch, 0, above)
    height = max(top - _BRANCH_GAP, exit_ + voter / 2) + above
    return Piece(whole, join + after, height, entry + above, exit_ + above)


def _middle(levels: Sequence[float]) -> float:
    """Halfway down, or on a branch that is nearly there: a small step would look like a fault."""
    middle = (levels[0] + levels[-1]) / 2
    nearest = min(levels, key=lambda level: abs(level - middle))
    return nearest if abs(nearest - middle) < 12 else middle


def disc(text: str, left: float, level: float, size: float) -> Shape:
    corner = left, level - size / 2
    return Shape("ellipse", *corner, size, size, text, WHITE, look.INK, False, 8, look.INK, True)


def _switch(sketch: Sketch, level: float) -> None:
    """A change-over switch in its case: the arm rests on the first of two contacts."""
    case = Shape("rectangle", 0, level - _SWITCH_HEIGHT / 2, _SWITCH_WIDTH, _SWITCH_HEIGHT)
    sketch.shapes.append(replace(case, outline=look.INK))
    sketch.wire((0, level), (6, level), (18, level - 5.5))
    for x, y in ((6, level), (18, level - 5.5), (18, level + 5.5)):
        sketch.dot((x, y), _CONTACT)


def _frame(frame: Frame, room: float) -> Piece:
    inner = lay_out(frame.part, room - 2 * _PADDING)
    span = max(inner.width, _NARROWEST_CAPTION)
    name, details, caption = _texts(frame.name, _packed(frame.details, span), span)
    width = max(inner.width, caption) + 2 * _PADDING
    sketch, top = Sketch(), 4.0
    colour = look.DOWN_LINE if frame.negated else look.INK
    if name:
        sketch.label(name, width / 2, top, NAME_SIZE, colour, bold=True)
        top += text_size(name, NAME_SIZE)[1]
    if details:
        sketch.label(details, width / 2, top)
        top += text_size(details, DETAIL_SIZE)[1]
    top, left = top + 4, (width - inner.width) / 2
    height, entry, exit_ = top + inner.height + _PADDING, top + inner.entry, top + inner.exit
    line = look.DOWN_LINE if frame.negated else look.GREY
    # First, so that a click reaches the boxes within it.
    sketch.shapes.insert(0, Shape("rectangle", 0, 0, width, height, outline=line, dashed=True))
    sketch.paste(inner.sketch, left, top)
    sketch.wire((0, entry), (left, entry))
    sketch.wire((left + inner.width, exit_), (width, exit_))
    return Piece(sketch, width, height, entry, exit_)
