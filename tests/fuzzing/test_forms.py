"""Every kind of form, spoilt in a few cells, under the commands that read it."""

import pytest
from hypothesis import given, note
from hypothesis import strategies as st

from supercab_py.commands.forms.kinds import form_kinds
from supercab_py.commands.registry import commands
from supercab_py.commands.workbook.address import Area
from tests.commands.every_form import laid, samples
from tests.fuzzing.harness import answered_or_refused, assert_nothing_crashed, cells, one_in

SAMPLES = samples()
# Process may turn a number typed as text into that number, so that formulas can read it.
AS_NUMBER = {"0,5": 0.5, "10 %": 0.1}
# These work on files, whatever the workbook holds.
ON_FILES = {"load-library", "share-copy", "new", "tutorial", "help"}


@st.composite
def spoilt(draw, sound):
    rows = [list(row) for row in sound]
    for _ in range(draw(st.integers(1, 3))):
        index = draw(st.integers(0, len(rows) - 1))
        change = draw(st.sampled_from(["cell"] * 6 + ["drop", "repeat", "gap", "shift"]))
        if change == "cell":
            column = draw(st.integers(0, len(rows[index])))
            rows[index][column : column + 1] = [draw(cells)]
        else:
            row = rows[index]
            new = {"drop": [], "repeat": [row, [*row]], "gap": [[], row], "shift": [[None, *row]]}
            rows[index : index + 1] = new[change]
            rows.append([])
    return rows


def test_every_kind_has_a_sample():
    assert {sample.kind for sample in SAMPLES.values()} == {kind.name for kind in form_kinds()}


@pytest.mark.parametrize("sample", SAMPLES)
@one_in(25)
@given(data=st.data())
def test_any_spoilt_form_gives_results_or_a_message(sample, data):
    book = laid(data.draw(spoilt(SAMPLES[sample].rows)))
    typed = book.snapshot().sheets[0].cells.values()
    texts = {cell.value for cell in typed if isinstance(cell.value, str) and cell.value.strip()}
    for command in SAMPLES[sample].commands:
        note(command)
        with answered_or_refused():
            book.run(command, "A1")
            assert_nothing_crashed(book.host.calculation())
            if command == "process":
                left = {cell.value for cell in book.snapshot().sheets[0].cells.values()}
                assert {AS_NUMBER.get(text, text) for text in texts - left} <= left


@one_in(2)
@given(data=st.data())
def test_any_command_anywhere_with_any_answer(data):
    book = laid(SAMPLES[data.draw(st.sampled_from(list(SAMPLES)))].rows)
    known = {each.name: each for each in commands() if each.name not in ON_FILES}
    command = data.draw(st.sampled_from(list(known)))
    asked = [each.name for each in known[command].declaration.parameters] or ["T"]
    answers = data.draw(st.dictionaries(st.sampled_from(asked), cells, max_size=2))
    row = data.draw(st.integers(1, 12) | st.just(1_048_576))
    column = data.draw(st.integers(1, 6) | st.just(16_384))
    with answered_or_refused():
        book.run(command, Area(book.sheet, row, column), **answers)
        assert_nothing_crashed(book.host.calculation())


@pytest.mark.parametrize("sample", ["list", "tree", "logic", "fit", "spares"])
def test_an_empty_row_never_cuts_a_form_short_in_silence(sample):
    def results(rows):
        book = laid(rows)
        book.run("process")
        values = (cell.value for cell in book.snapshot().sheets[0].cells.values())
        return {f"{value:.9g}" for value in values if isinstance(value, float) and value % 1}

    rows = SAMPLES[sample].rows
    expected = results(rows)
    for index in range(1, len(rows)):
        with answered_or_refused():
            assert results([*rows[:index], [], *rows[index:]]) == expected
