"""Lays a state graph on one line, with forward transitions above it and backward ones below.

Lines run upright only over states and labels sit only between them, on a track each, so no label
ever meets another, a state or a line.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from supercab_py.commands.forms import look
from supercab_py.commands.forms.measure import text_size
from supercab_py.commands.workbook.graphics import Connector, Drawing, Outline, Shape

Pair = tuple[int, int]

_FONT, _LABEL_HEIGHT = 9, 12.0
_MARGIN, _TRACK, _PORT_GAP, _BEND, _LANE = 4.0, 20.0, 10.0, 8.0, 7.0
_FORWARD, _BACKWARD = "404040", look.PALETTE[0]


class Node(NamedTuple):
    """`wanted` is None if no state is marked."""

    text: str
    wanted: bool | None = None
    initial: bool = False


def lay_out_graph(nodes: Sequence[Node], labels: Mapping[Pair, str]) -> Drawing:
    """`labels` holds the text of each transition, by (source, target)."""
    tracks = _tracks([pair for pair in labels if abs(pair[0] - pair[1]) > 1])
    ports = _ports(tracks)
    height = max(44.0, *(text_size(node.text, _FONT)[1] + 16 for node in nodes))
    above, below = (
        _TRACK * max((tracks[pair] for pair in tracks if _is_forward(pair) == up), default=0)
        for up in (True, False)
    )
    top = _MARGIN + above + (_LABEL_HEIGHT if above else 0)
    boxes, x = [], _MARGIN
    for index, node in enumerate(nodes):
        crowd = max(len(ports[index, True]), len(ports[index, False]))
        width = max(50.0, text_size(node.text, _FONT, True)[0] + 16, _PORT_GAP * (crowd + 1) + 12)
        boxes.append(_box(node, x, top, width, height))
        texts = [text for pair, text in labels.items() if min(pair) == index]
        x += width + max([40.0, *(text_size(text, _FONT)[0] + 20 for text in texts)])
    shapes, connectors, outlines = list(boxes), [], []
    for pair, text in labels.items():
        forward = _is_forward(pair)
        colour, outwards = (_FORWARD, -1) if forward else (_BACKWARD, 1)
        left, right = boxes[min(pair)].x + boxes[min(pair)].width, boxes[min(pair) + 1].x
        if pair in tracks:
            edge = top if forward else top + height
            y = edge + outwards * _TRACK * tracks[pair]
            start, end = (_port(boxes[n], ports[n, forward], pair) for n in pair)
            outlines.append(Outline(_arch(start, end, edge, y), arrow=True, colour=colour))
        else:
            y = top + height / 2 + (outwards * _LANE if pair[::-1] in labels else 0)
            start, end = (left, right) if forward else (right, left)
            connectors.append(Connector((start, y), (end, y), arrow=True, colour=colour))
        label_top = y - _LABEL_HEIGHT - 2 if forward else y + 2
        place = left + 4, label_top, right - left - 8, _LABEL_HEIGHT
        shapes.append(Shape("rectangle", *place, text, font_size=_FONT, font_colour=colour))
    bottom = top + height + below + (_LABEL_HEIGHT + 2 if below else 0) + _MARGIN
    width = boxes[-1].x + boxes[-1].width + _MARGIN
    return Drawing(width, bottom, tuple(shapes), tuple(connectors), tuple(outlines))


def _is_forward(pair: Pair) -> bool:
    return pair[0] < pair[1]


def _tracks(pairs: list[Pair]) -> dict[Pair, int]:
    """How far from the states each arch runs: the short ones nest within the long."""
    highest: dict[tuple[int, bool], int] = defaultdict(int)
    tracks = {}
    for pair in sorted(pairs, key=lambda pair: (abs(pair[0] - pair[1]), pair)):
        gaps = [(gap, _is_forward(pair)) for gap in range(min(pair), max(pair))]
        tracks[pair] = 1 + max(highest[gap] for gap in gaps)
        highest.update(dict.fromkeys(gaps, tracks[pair]))
    return tracks


def _ports(tracks: Mapping[Pair, int]) -> dict[tuple[int, bool], list[Pair]]:
    """The arches on each side of each state, from left to right so that they do not cross there."""
    ports: dict[tuple[int, bool], list[Pair]] = defaultdict(list)
    outwards = sorted(tracks, key=tracks.__getitem__)
    for pair in outwards:
        ports[max(pair), _is_forward(pair)].append(pair)
    for pair in reversed(outwards):
        ports[min(pair), _is_forward(pair)].append(pair)
    return ports


def _port(box: Shape, pairs: list[Pair], pair: Pair) -> float:
    return box.x + box.width / 2 + _PORT_GAP * (pairs.index(pair) - (len(pairs) - 1) / 2)


def _arch(start: float, end: float, edge: float, y: float) -> tuple[tuple[float, float], ...]:
    along, back = math.copysign(_BEND, end - start), math.copysign(_BEND, edge - y)
    angles = [step * math.pi / 8 for step in range(5)]
    bend = [(along * (1 - math.cos(a)), y + back * (1 - math.sin(a))) for a in angles]
    leaving = [(start + shift, level) for shift, level in bend]
    arriving = [(end - shift, level) for shift, level in reversed(bend)]
    return ((start, edge), *leaving, *arriving, (end, edge))


def _box(node: Node, x: float, y: float, width: float, height: float) -> Shape:
    fill, line = {
        None: (look.PLAIN_FILL, look.INK),
        True: (look.UP_FILL, look.UP_LINE),
        False: (look.DOWN_FILL, look.DOWN_LINE),
    }[node.wanted]
    place = x, y, width, height
    dashed = node.wanted is False
    return Shape("rounded", *place, node.text, fill, line, dashed, _FONT, bold=node.initial)
