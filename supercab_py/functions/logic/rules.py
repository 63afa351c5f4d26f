"""Reads the rules of a logical model, as a table or as the rows of the analyser's form."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from supercab_py.engine.expression import And, Expression, Name, names_in, walk
from supercab_py.engine.logic.rules import CommonCause, Failure, Repair, Rule, RuleSet
from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.functions.cells import (
    Argument,
    Item,
    Value,
    read_grid,
    read_keyword,
    read_non_negative,
    read_text,
    without_open_end,
)
from supercab_py.functions.expressions.parser import parse_boolean
from supercab_py.functions.expressions.tokens import Vocabulary, name_key
from supercab_py.functions.typed_text import fold, plain, quoted
from supercab_py.language import tr

RATES = "Rates"
MOST_RULES = 2_000

Kind = type[Failure] | type[Repair] | type[CommonCause]

_KINDS: dict[str, Kind] = {"lambda": Failure, "mu": Repair, "ccf": CommonCause}
_SPELLINGS: dict[str, Kind] = {**_KINDS, "lbd": Failure, "λ": Failure, "μ": Repair}
_SPELLINGS.update({"dcc": CommonCause, "common cause": CommonCause, "cause commune": CommonCause})
_OWN_LABEL = re.compile(r"(lambda|lbd|λ|mu|μ)[ _]*([^ _:][^:]*)", re.IGNORECASE)
_CAUSE_LABEL = re.compile(r"(ccf|dcc|common causes?|causes? communes?) ?[0-9]*")
_NUMBER_START = re.compile(r"[-+]?[.,]?[0-9][0-9 .,eE%+-]*")


class TypedRules(NamedTuple):
    """`rates` has the place of each rule's rate."""

    rule_set: RuleSet
    rates: list[Place]


class _Row(NamedTuple):
    kind: Kind
    subject: Item
    rate: Item
    condition: Item


def read_rules(Rates: Argument) -> TypedRules:
    grid = without_open_end(read_grid(Rates, RATES))
    if len(grid[0]) not in (3, 4):
        reason = tr("has the wrong size. Give four columns: element, kind, rate, condition.")
        raise ModelError(reason, Place(RATES))
    filled = [(n, row) for n, row in enumerate(grid, 1) if row.count(None) < len(row)]
    if len(filled) > MOST_RULES:
        reason = tr("has more than {limit} rules. Split the model.", limit=MOST_RULES)
        raise ModelError(reason, Place(RATES), PAST_LIMIT)
    lines = [
        [Item(value, Place(RATES, n, column)) for column, value in enumerate([*row, None][:4], 1)]
        for n, row in filled
    ]
    as_table = len(grid[0]) == 4 or any(
        fold(str(second)) in _SPELLINGS and not looks_like_number(first)
        for _, (first, second, _) in filled
    )
    rows = list(_table_rows(lines) if as_table else _form_rows(lines))
    names = _elements(rows)
    vocabulary = Vocabulary(names.values())
    rules = [_rule(row, names, vocabulary) for row in rows]
    _check_own_rules(rows, rules)
    return TypedRules(RuleSet(tuple(names.values()), tuple(rules)), [r.rate.place for r in rows])


def read_condition(item: Item, elements: Vocabulary | tuple[str, ...]) -> Expression:
    return parse_boolean(read_text(*item), item.place, elements, n_negates=True)


def rule_label(value: Value) -> tuple[Kind, str] | None:
    """What a label of the form opens, and for which element.

    >>> rule_label("Lbda :")[1], rule_label("Mu pump (spare) :")[1], rule_label("T :")
    ('a', 'pump', None)
    """
    if not isinstance(value, str):
        return None
    words = plain(value).rstrip(": ：")
    if words.endswith(")"):
        words = words.partition("(")[0].rstrip()
    if _CAUSE_LABEL.fullmatch(fold(words)):
        return CommonCause, ""
    found = _OWN_LABEL.fullmatch(words)
    # Without its colon, "Much the same" is a remark.
    if not found or (" " in found[2] and not plain(value).endswith((":", "："))):
        return None
    kind = _SPELLINGS.get(fold(found[1]))
    return None if kind is None else (kind, found[2])


def looks_like_number(value: Value) -> bool:
    return isinstance(value, float) or _NUMBER_START.fullmatch(plain(str(value))) is not None


def _form_rows(lines: list[list[Item]]) -> Iterator[_Row]:
    opened: tuple[Kind, Item] | None = None
    for label, rate, condition, nothing in lines:
        if found := rule_label(label.value):
            opened = found[0], Item(found[1], label.place)
        elif opened and looks_like_number(label.value) and condition.value is None:
            # The other rate and its condition may also stand one column to the left.
            rate, condition = label, rate
        elif label.value is not None and rate.value is None and condition.value is None:
            continue
        elif label.value is not None or opened is None:
            if opened is None and _is_header(rate):
                continue
            reason = tr(
                "is not the label of a rate. Type Lbd or Mu and an element, as in Lbda :, or "
                "move this row away from the form."
            )
            raise ModelError(reason, label.place)
        assert opened is not None
        kind, subject = opened
        if kind is not CommonCause:
            yield _Row(kind, subject, rate, condition)
        elif rate.value is not None or condition.value is not None:
            yield _Row(kind, condition, rate, nothing)


def _table_rows(lines: list[list[Item]]) -> Iterator[_Row]:
    last: _Row | None = None
    for number, (subject, word, rate, condition) in enumerate(lines):
        kind = _SPELLINGS.get(fold(str(word.value)))
        if number == 0 and kind is None and _is_header(rate):
            continue
        if last and subject.value is None and last.kind is not CommonCause:
            subject, kind = last.subject, last.kind if word.value is None else kind
        last = _Row(kind or read_keyword(*word, _KINDS), subject, rate, condition)
        yield last


def _is_header(rate: Item) -> bool:
    return isinstance(rate.value, str) and not any(map(str.isdigit, rate.value))


def _elements(rows: list[_Row]) -> dict[str, str]:
    """By its key, the first spelling of each element that has a failure rate."""
    names: dict[str, str] = {}
    for row in rows:
        if row.kind is Failure:
            name = read_text(*row.subject).strip('"')
            if not name:
                raise ModelError(tr("is empty. Type the name of an element."), row.subject.place)
            names.setdefault(name_key(name), name)
    if not names:
        raise ModelError(tr("has no failure rate. Give one for each element."), Place(RATES))
    return names


def _rule(row: _Row, names: dict[str, str], vocabulary: Vocabulary) -> Rule:
    condition = None if row.condition.value is None else read_condition(row.condition, vocabulary)
    rate = _rate(row.rate, may_be_empty=row.kind is Repair and condition is None)
    if row.kind is CommonCause:
        struck = None if row.subject.value is None else read_condition(row.subject, vocabulary)
        if struck is None or not all(isinstance(node, And | Name) for node in walk(struck)):
            reason = tr("must list the elements that fail together. Join them with *, as in a*b.")
            raise ModelError(reason, row.subject.place)
        return CommonCause(names_in(struck), rate, condition)
    typed = read_text(*row.subject).strip('"')
    if (name := names.get(name_key(typed))) is None:
        reason = tr(
            "{name} has a repair rate but no failure rate. Check its spelling, or add that rate.",
            name=quoted(typed),
        )
        raise ModelError(reason, row.subject.place)
    return (Failure if row.kind is Failure else Repair)(name, rate, condition)


def _rate(item: Item, may_be_empty: bool) -> float:
    if item.value is None and not may_be_empty:
        raise ModelError(tr("is empty. Type a rate, or 0 if this never happens."), item.place)
    if isinstance(item.value, str) and re.match(r"e ?\(", fold(item.value)):
        reason = tr("is a delay, but rules take constant rates. Type 1/mean, or use Insertion.")
        raise ModelError(reason, item.place)
    return read_non_negative(*item, default=0.0)


def _check_own_rules(rows: list[_Row], rules: list[Rule]) -> None:
    seen = set()
    for row, rule in zip(rows, rules, strict=True):
        if isinstance(rule, Failure | Repair):
            key = row.kind, rule.element, rule.condition
            if key in seen:
                reason = tr(
                    "is a second rate of {name} for the same case. Give it a condition of its "
                    "own, or remove it.",
                    name=quoted(rule.element),
                )
                raise ModelError(reason, row.rate.place)
            seen.add(key)
