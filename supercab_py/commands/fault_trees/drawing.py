"""A fault tree drawn from the top down, with the customary symbols."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from supercab_py.commands.diagrams.sketch import (
    DETAIL_SIZE,
    NAME_SIZE,
    WHITE,
    Point,
    Sketch,
    card_heights,
    card_style,
    figure,
    wrapped,
)
from supercab_py.commands.fault_trees.pages import Node, split_tree
from supercab_py.commands.forms import look
from supercab_py.commands.workbook.graphics import Drawing, Outline, Shape
from supercab_py.engine.expression import And, AtLeast, Expression, Name, Not
from supercab_py.functions.expressions.tokens import name_key
from supercab_py.language import tr

_CARD_WIDTH, _PITCH = 92.0, 100.0
_STEM, _SYMBOL, _DROP = 7.0, 32.0, 9.0
_HALF_GATE, _HOLLOW, _RADIUS, _BUBBLE = 18.0, 5.0, 9.0, 3.0
_GATE_FILL = "FFF3CD"
_STEPS = [step / 10 for step in range(11)]


def draw_tree(
    top: str,
    gates: Mapping[str, Expression],
    probabilities: Mapping[str, float],
    descriptions: Mapping[str, str],
) -> list[Drawing]:
    """One drawing for each part of the tree.

    `probabilities` has every event, and any of the gates. `descriptions` are by `name_key`.
    """
    return [
        _Part(probabilities, descriptions).drawn(root, number)
        for number, root in enumerate(split_tree(top, gates))
    ]


class _Part:
    def __init__(self, probabilities: Mapping[str, float], descriptions: Mapping[str, str]) -> None:
        self.probabilities, self.descriptions = probabilities, descriptions
        self.sketch = Sketch()
        self.columns = 0
        self.card_rows: list[float] = []

    def drawn(self, root: Node, number: int) -> Drawing:
        self.card_rows = [max(map(self._card_height, level)) for level in _levels(root)]
        centre = self._place(root, 0, 0.0)
        if number:
            self._transfer(number, centre, -_SYMBOL + 6 - _STEM)
            self.sketch.wire((centre, -_STEM), (centre, 0))
        return self.sketch.drawing()

    def _texts(self, node: Node) -> tuple[str, str]:
        width, lines = _CARD_WIDTH - 6, [self.descriptions.get(name_key(node.name), "")]
        if node.gate is not None and node.name in self.probabilities:
            lines.append(f"P = {figure(self.probabilities[node.name])}")
        details = "\n".join(filter(None, (wrapped(line, width, DETAIL_SIZE) for line in lines)))
        return wrapped(node.name, width, NAME_SIZE, True), details

    def _card_height(self, node: Node) -> float:
        return sum(card_heights(*self._texts(node))) if node.name else 0.0

    def _place(self, node: Node, level: int, top: float) -> float:
        """Draw a node over its inputs. Returns the abscissa of its axis."""
        symbol = top + self.card_rows[level] + _STEM
        bus = symbol + _SYMBOL + _DROP
        centres = [self._place(each, level + 1, bus + _DROP) for each in node.inputs]
        if centres:
            middle = len(centres) // 2
            centre = (centres[middle] + centres[~middle]) / 2
            self.sketch.wire((centres[0], bus), (centres[-1], bus))
            for each in centres:
                self.sketch.wire((each, bus), (each, bus + _DROP))
        else:
            centre, self.columns = self.columns * _PITCH, self.columns + 1
        if node.name:
            style = card_style(look.UP_FILL if node.gate is None else look.PLAIN_FILL)
            self.sketch.card(
                *self._texts(node), (centre - _CARD_WIDTH / 2, top), _CARD_WIDTH, style
            )
        self.sketch.wire((centre, top + self._card_height(node)), (centre, symbol))
        if node.gate is None:
            self._event(node.name, centre, symbol)
        elif node.transfer:
            self._transfer(node.transfer, centre, symbol)
        else:
            self.sketch.wire((centre, self._gate(node.gate, centre, symbol)), (centre, bus))
        return centre

    def _event(self, name: str, centre: float, top: float) -> None:
        self._disc(centre, top, _RADIUS, look.UP_FILL)
        self.sketch.label(figure(self.probabilities[name]), centre, top + 2 * _RADIUS + 2)

    def _transfer(self, number: int, centre: float, top: float) -> None:
        height = _SYMBOL - 6
        self._polygon([(0, 0), (16, height), (-16, height)], centre, top, WHITE)
        self.sketch.label(str(number), centre, top + height - 12, colour=look.INK, bold=True)

    def _gate(self, gate: Expression, centre: float, top: float) -> float:
        """Draw the symbol. Returns the ordinate at which the inputs meet it."""
        if isinstance(gate, Name):
            return top
        bottom = top + _SYMBOL
        if isinstance(gate, Not):
            self._disc(centre, top, _BUBBLE, WHITE)
            corners: list[Point] = [(0, 2 * _BUBBLE), (21, _SYMBOL), (-21, _SYMBOL)]
            self._polygon(corners, centre, top, _GATE_FILL)
            self.sketch.label(tr("NOT"), centre, bottom - 11, 7, look.INK, bold=True)
            return bottom
        if isinstance(gate, And):
            text, outline = tr("AND"), _dome()
        else:
            text, outline, bottom = tr("OR"), _shield(), bottom - _HOLLOW
        if isinstance(gate, AtLeast):
            text = f"{gate.needed}/{len(gate.operands)}"
        self._polygon(outline, centre, top, _GATE_FILL)
        self.sketch.label(text, centre, top + 14, 8 if len(text) < 6 else 6, look.INK, bold=True)
        return bottom

    def _disc(self, centre: float, top: float, radius: float, fill: str) -> None:
        disc = Shape("ellipse", centre - radius, top, 2 * radius, 2 * radius)
        self.sketch.shapes.append(replace(disc, fill=fill, outline=look.INK))

    def _polygon(self, corners: list[Point], centre: float, top: float, fill: str) -> None:
        points = tuple((centre + x, top + y) for x, y in corners)
        self.sketch.outlines.append(Outline(points, fill, colour=look.INK))


def _levels(root: Node) -> Iterator[list[Node]]:
    level = [root]
    while level:
        yield level
        level = [each for node in level for each in node.inputs]


def _mirrored(right: list[Point]) -> list[Point]:
    return right + [(-x, y) for x, y in reversed(right)]


def _dome() -> list[Point]:
    angles = (step * math.pi / 2 for step in _STEPS)
    arc = [(_HALF_GATE * math.sin(each), _HALF_GATE * (1 - math.cos(each))) for each in angles]
    return _mirrored([*arc, (_HALF_GATE, _SYMBOL)])


def _shield() -> list[Point]:
    side = [
        (_HALF_GATE * (1 - (1 - step) ** 2), _SYMBOL * step * (0.5 + step / 2)) for step in _STEPS
    ]
    base = [(_HALF_GATE * step, _SYMBOL - _HOLLOW * (1 - step**2)) for step in reversed(_STEPS)]
    return _mirrored(side + base)
