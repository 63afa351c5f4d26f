"""The inner loops on decision diagrams. They run as plain Python on lists, or compiled on arrays.

`nodes` holds (level, low edge, high edge) for each node, children first. An *edge* is a node's
number times two, plus one if it is negated. Node 0 is the leaf: edge 0 is false and edge 1 true.
In a family of sets (a zero-suppressed diagram) edge 0 is no set and edge 1 the empty set alone.

`table` finds a node from its fields and `memo` remembers recent operations; both are hashed.
`state` holds the number of nodes and the steps still allowed. FULL says that either ran out.
"""

from typing import Any, TypeAlias

Vector: TypeAlias = Any

FALSE, TRUE, FULL = 0, 1, -1
LEAF_LEVEL = 2**30
CONJUNCTION, OVERLAP, DIFFERENCE = 0, 1, 2
RISES, FALLS = 1, 2


def make(
    nodes: Vector, table: Vector, state: Vector, level: int, low: int, high: int, family: bool
) -> int:
    """The one edge to a node with these fields."""
    if low == FULL or high == FULL:
        return FULL
    if high == (FALSE if family else low):
        return low
    negated = 0 if family else low & 1
    low, high = low ^ negated, high ^ negated
    mask = len(table) - 1
    slot = ((level * 7368787 + low * 2654435761 + high * 2246822519) >> 8) & mask
    while table[slot]:
        at = 3 * table[slot]
        if nodes[at + 1] == low and nodes[at + 2] == high and nodes[at] == level:
            found: int = 2 * table[slot] + negated
            return found
        slot = (slot + 1) & mask
    node: int = state[0]
    if 3 * node == len(nodes):
        return FULL
    nodes[3 * node], nodes[3 * node + 1], nodes[3 * node + 2] = level, low, high
    table[slot] = node
    state[0] = node + 1
    return 2 * node + negated


def apply(
    nodes: Vector,
    table: Vector,
    memo: Vector,
    stack: Vector,
    state: Vector,
    operation: int,
    left: int,
    right: int,
) -> int:
    """`left` and `right`; whether that can be true, making no node; or the sets of `left` alone."""
    family = operation == DIFFERENCE
    mask = len(memo) // 3 - 1
    top = 0
    while left != FULL and right != FULL and state[1] > 0:
        state[1] -= 1
        if not family and left > right:
            left, right = right, left
        key = ~left if family else left
        slot = 3 * (((left * 2654435761 + right * 2246822519) >> 8) & mask)
        if left == FALSE or left == (right if family else right ^ 1):
            result = FALSE
        elif family and right == FALSE:
            result = left
        elif not family and (left in (TRUE, right)):
            result = right
        elif memo[slot] == key and memo[slot + 1] == right:
            result = memo[slot + 2]
        else:
            # Go down the low side, and leave the high side on the stack.
            one, other = 3 * (left >> 1), 3 * (right >> 1)
            level = min(nodes[one], nodes[other])
            stack[top], stack[top + 1], stack[top + 2], stack[top + 3] = slot, key, right, level
            stack[top + 4] = FALSE if family else left
            stack[top + 5] = FALSE if family else right
            stack[top + 6] = FULL
            if nodes[one] == level:
                stack[top + 4] = nodes[one + 2] ^ (left & 1)
                left = nodes[one + 1] ^ (left & 1)
            if nodes[other] == level:
                stack[top + 5] = nodes[other + 2] ^ (right & 1)
                right = nodes[other + 1] ^ (right & 1)
            top += 7
            continue
        if operation == OVERLAP and result != FALSE:
            return TRUE
        while top and stack[top - 1] != FULL:
            top -= 7
            result = make(nodes, table, state, stack[top + 3], stack[top + 6], result, family)
            if result == FULL:
                return FULL
            slot = stack[top]
            memo[slot], memo[slot + 1], memo[slot + 2] = stack[top + 1], stack[top + 2], result
        if not top:
            return result
        stack[top - 1] = result
        left, right = stack[top - 3], stack[top - 2]
    return FULL


def mark(nodes: Vector, root: int, reached: Vector) -> None:
    """Set `reached` for each edge below `root`, with the negations on the way applied."""
    reached[root] = 1
    for edge in range(root, 1, -1):
        if reached[edge]:
            at = 3 * (edge >> 1)
            reached[nodes[at + 1] ^ (edge & 1)] = reached[nodes[at + 2] ^ (edge & 1)] = 1


def compact(nodes: Vector, root: int, moved: Vector, kept: Vector) -> int:
    """Copy the nodes below `root` to `kept`, and return the root's edge there."""
    mark(nodes, root, moved)
    kept[0], moved[0], moved[1] = LEAF_LEVEL, FALSE, TRUE
    count = 0
    for node in range(1, (root >> 1) + 1):
        if moved[2 * node] or moved[2 * node + 1]:
            count += 1
            moved[2 * node], moved[2 * node + 1] = 2 * count, 2 * count + 1
            kept[3 * count] = nodes[3 * node]
            kept[3 * count + 1] = moved[nodes[3 * node + 1]]
            kept[3 * count + 2] = moved[nodes[3 * node + 2]]
    return int(moved[root])


def weigh(nodes: Vector, true: Vector, false: Vector, chances: Vector) -> None:
    """The probability of each edge, given those of edges 0 and 1. Sums and products only."""
    for node in range(1, len(nodes) // 3):
        p, q = true[nodes[3 * node]], false[nodes[3 * node]]
        low, high = nodes[3 * node + 1], nodes[3 * node + 2]
        chances[2 * node] = p * chances[high] + q * chances[low]
        chances[2 * node + 1] = p * chances[high ^ 1] + q * chances[low ^ 1]


def find_trends(
    table: Vector,
    memo: Vector,
    stack: Vector,
    state: Vector,
    nodes: Vector,
    reached: Vector,
    unsure: Vector,
    trends: Vector,
) -> int:
    """Note whether the function RISES or FALLS with each `unsure` input, until one does both."""
    for edge in range(2, len(reached)):
        at = 3 * (edge >> 1)
        level = nodes[at]
        if reached[edge] and unsure[level]:
            low, high = nodes[at + 1] ^ (edge & 1), nodes[at + 2] ^ (edge & 1)
            for trend, left, right in ((RISES, high, low ^ 1), (FALLS, low, high ^ 1)):
                if not trends[level] & trend:
                    found = apply(nodes, table, memo, stack, state, OVERLAP, left, right)
                    if found == FULL:
                        return FULL
                    trends[level] |= trend * found
            if trends[level] == RISES | FALLS:
                break
    return TRUE


def minimal_family(
    nodes: Vector,
    table: Vector,
    memo: Vector,
    stack: Vector,
    state: Vector,
    source: Vector,
    reached: Vector,
    active: Vector,
    families: Vector,
) -> int:
    """The minimal sets of inputs that, at their `active` values, make each reached edge true.

    The function being monotone, a minimal set of the active side that needs no help from this
    input is itself a minimal set of the other side: a plain difference removes it.
    """
    families[TRUE] = TRUE
    for edge in range(2, len(reached)):
        if reached[edge]:
            at = 3 * (edge >> 1)
            level = source[at]
            on = families[source[at + 1 + active[level]] ^ (edge & 1)]
            off = families[source[at + 2 - active[level]] ^ (edge & 1)]
            needing = apply(nodes, table, memo, stack, state, DIFFERENCE, on, off)
            families[edge] = make(nodes, table, state, level, off, needing, True)
            if families[edge] == FULL:
                return FULL
    return TRUE


def union_holding(
    nodes: Vector,
    table: Vector,
    memo: Vector,
    stack: Vector,
    state: Vector,
    family: Vector,
    level: int,
    unions: Vector,
) -> int:
    """The function "the rest of some set that holds input `level` is all true"."""
    count = len(family) // 3
    # Of the nodes below that input, only those that follow its high side count.
    for node in range(count - 1, 0, -1):
        if family[3 * node] == level or unions[2 * node]:
            unions[family[3 * node + 2]] = 1
        if unions[2 * node]:
            unions[family[3 * node + 1]] = 1
    unions[FALSE], unions[TRUE] = FALSE, TRUE
    result = FALSE
    for node in range(1, count):
        own, low, high = family[3 * node], family[3 * node + 1], family[3 * node + 2]
        if own == level:
            result = unions[2 * node] = unions[high]
        elif own < level or unions[2 * node]:
            off = unions[low] if own > level or family[3 * (low >> 1)] <= level else FALSE
            on = unions[high] if own > level or family[3 * (high >> 1)] <= level else FALSE
            neither = apply(nodes, table, memo, stack, state, CONJUNCTION, off ^ 1, on ^ 1)
            if neither == FULL:
                return FULL
            result = unions[2 * node] = make(nodes, table, state, own, off, neither ^ 1, False)
            if result == FULL:
                return FULL
    return result
