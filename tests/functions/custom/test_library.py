import os
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from supercab_py import functions
from supercab_py.functions import registry
from supercab_py.functions.custom.calls import MARKOV_PERSO, loaded_functions
from supercab_py.functions.custom.library import new_library, parse_library, read_library
from supercab_py.functions.custom.shelf import libraries_folder, list_path
from tests.functions.custom.examples import FORMAT_1, NAME, TRIAL, one_unit, shelve, twin
from tests.functions.refusals import assert_refused
from tests.oracle import close

TEXT = FORMAT_1.read_text("utf-8")
PATH = Path("team.txt")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", " \t\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_format_1_opens_however_it_was_saved(encoding, newline):
    shelve(old=TEXT.replace("\n", newline).encode(encoding))
    assert MARKOV_PERSO(NAME, *TRIAL, 1000) == close(twin(*TRIAL, 1000))
    assert MARKOV_PERSO("UNE_POMPE", "MTTF", 250) == approx(250)
    declared = registry.find(NAME).declaration
    assert declared.summary == "M unités parmi N, un réparateur."
    assert declared.parameters[1].help == "Unités installées"


@pytest.mark.parametrize("encoding", ["cp850", "mac-roman", "cp1250"])
def test_other_code_pages_give_the_right_number_or_a_message(encoding):
    shelve(old=TEXT.encode(encoding))
    said = functions.SUPERCAB_DIAG("UNE_POMPE", 1, 250)
    if said == "OK":
        assert MARKOV_PERSO("UNE_POMPE", "MTTF", 250) == approx(250)
    else:
        assert "old.txt, line 22" in said
        assert "UTF-8" in said


def test_what_is_written_reads_back_and_remarks_stay():
    old = read_library(FORMAT_1)
    for library in (new_library(PATH), old):
        for entry in old.entries.values():
            library = library.holding(entry.definition)
        assert library.text.endswith(TEXT[TEXT.index("function:") :])
    assert library.text == TEXT


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TEXT.replace("format 1", "format 2"), "line 1: has format 2.*Upgrade"),
        (TEXT.replace("SUPERCAB", "x"), "line 1: is not the start of a library"),
        (TEXT.replace("Mu | $+1 | $", "Mu | $+1"), "line 14: is not a whole rule"),
        (TEXT.replace("rate: Mu", "rate: Nu"), 'line 14: .*"Nu"'),
        (TEXT.replace("rate: Mu", "rat: Mu"), "line 14: .* is not expected"),
        (TEXT.replace("  state: 1 | $", "dimension: 3"), "line 16: .* is not expected"),
        (TEXT[: TEXT.index("  state: 0")], 'line 4: this function has no line "end"'),
        (TEXT.replace("UNE_POMPE", NAME), "line 20: defines .* a second time"),
        (TEXT + "#" * 2_000_000, "is larger than"),
    ],
    ids=range(9),
)
def test_a_damaged_library_harms_only_itself(content, message):
    shelve(bad=content, good=one_unit(0.5))
    for call in (functions.REDONDANCE_ABSORBANTE, lambda *given: MARKOV_PERSO(NAME, *given)):
        assert_refused(call, (*TRIAL, 1), "#N/A", f"bad.txt.*{message}")
    assert functions.MY_UNIT("MTTF") == approx(2)
    assert [each.name for each in loaded_functions()] == ["MY_UNIT"]


def test_a_library_that_has_gone_or_a_damaged_list_is_named():
    shelve(gone=one_unit(1))
    (libraries_folder() / "gone.txt").unlink()
    assert_refused(MARKOV_PERSO, ("MY_UNIT", 1), "#N/A", "No loaded.*gone.txt: cannot be read")
    list_path().write_bytes(b"\x00\xff rubbish")
    assert_refused(MARKOV_PERSO, ("MY_UNIT", 1), "#N/A", "libraries.txt, line 1")
    assert loaded_functions() == []


def test_rivals_are_an_error_unless_they_agree():
    shelve(one=one_unit("1/2"), other=one_unit("(1 / 2)"))
    assert functions.MY_UNIT("MTTF") == approx(2)
    shelve(one=one_unit(0.5), other=one_unit(0.6))
    assert_refused(functions.MY_UNIT, (1,), "#N/A", "one.txt and in another in .*other.txt")
    shelve(one=one_unit(0.5), other=one_unit("oops"))
    assert_refused(functions.MY_UNIT, (1,), "#N/A", "other.txt, line 5")


def test_a_change_that_keeps_the_size_and_the_date_is_seen():
    shelve(mine=one_unit(2))
    function, path = functions.MY_UNIT, libraries_folder() / "mine.txt"
    assert function("MTTF") == approx(0.5)
    before = path.stat()
    path.write_text(one_unit(4))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert function("MTTF") == approx(0.25)
    shelve()
    assert_refused(function, ("MTTF",), "#N/A", "No loaded library defines")


def test_a_file_cut_anywhere_never_gives_another_function():
    whole = read_library(FORMAT_1).entries
    for length in range(len(TEXT)):
        cut = parse_library(PATH, TEXT[:length].encode())
        assert all(entry == whole[name] for name, entry in cut.entries.items())


@given(st.integers(0, len(TEXT)), st.integers(0, 20), st.binary(max_size=6))
def test_any_bytes_give_functions_or_a_fault(start, length, junk):
    content = TEXT.encode()
    library = parse_library(PATH, content[:start] + junk + content[start + length :])
    assert library.entries or "team.txt" in str(library.fault)
