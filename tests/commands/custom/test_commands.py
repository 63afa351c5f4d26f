import openpyxl
import pytest
from pytest import approx

from supercab_py import ModelError
from supercab_py.commands.questions import questions
from supercab_py.commands.registry import find_command
from supercab_py.commands.workbook.edits import DefineName, Formula
from supercab_py.commands.workbook.evaluation import sites
from supercab_py.files import user_folder
from supercab_py.functions.cells import CellError
from supercab_py.functions.custom.shelf import libraries_folder
from supercab_py.hosts.host import run_command
from supercab_py.hosts.xlsx.verbs import calculate_file
from supercab_py.language import speaking
from tests.commands.sheets import Book
from tests.functions.custom.examples import FORMAT_1, NAME, TRIAL, form, one_unit, shelve, twin
from tests.hosts.xlsx.test_editing import link_to_part, patch, write_parts
from tests.oracle import close

CALLS = [[f"={NAME}(2,4,0.001,0.0001,0.02,1000)", f'=MARKOV_PERSO("{NAME}",D5,D6,D7,D8,D9,D10)']]


@pytest.fixture
def book():
    book = Book()
    book.run("custom-entry", cell="B1", example="yes")
    return book


def run(book, command, **answers):
    return run_command(book.host, command, {key: str(text) for key, text in answers.items()})


def user_files():
    return {path: path.read_bytes() for path in user_folder().rglob("*") if path.is_file()}


def assert_nothing_changes(book, message, command, **answers):
    before = book.state(), user_files()
    with pytest.raises(ModelError, match=message):
        run(book, command, **answers)
    assert (book.state(), user_files()) == before


def test_process_writes_a_live_trial(book):
    book.run("process", T=500, points=3, mu=0.1)
    model = (2, 4, 0.001, 0.0001, 0.1)
    assert book.beside("Probability at T") == close(twin(*model, 500))
    assert book.beside("Unavailability at T") == approx(1 - twin(*model, 500), rel=1e-9)
    assert book.beside("MTTF (h)") == close(twin(*model, "MTTF"))
    assert book[book.find("Time (h)").offset(2, 0, 1, 2)] == [approx([250, twin(*model, 250)])]
    assert len(book.graphics()) == 1
    once = book.state()
    book.run("process")
    assert book.state() == once
    book.type("C19", [["2*Mu", "$+1", "$"], [0, "N-M+2", "N-M+1"]])
    assert book.beside("Probability at T") == close(twin(*model[:4], 0.2, 500))
    assert not user_files()


def test_a_french_form_is_read_in_english():
    book = Book()
    with speaking("fr"):
        book.run("custom-entry", example="oui")
    assert book["A1"] == "FONCTION PERSO :"
    book.run("process")
    assert book.beside("Probability at T") == close(twin(*TRIAL, 1000))


def test_the_empty_form_asks_for_its_name():
    book = Book()
    book.run("custom-entry")
    assert_nothing_changes(book, "Sheet1!B1: is empty. Type the function's name", "process")


@pytest.mark.parametrize("command", ["process", "create-function"])
@pytest.mark.parametrize(
    ("cell", "typed", "message"),
    [
        ("C17", "Nu", 'Sheet1!C17: .*"Nu"'),
        ("D9", -1, "Sheet1!C17: gives the negative rate"),
        ("D5", "two", "Sheet1!D5: .* not a number"),
        ("D6", "=1/0", "Sheet1!D6.*#DIV/0!"),
        ("C1", "AB12", "Sheet1!C1: .*PERSO_AB12"),
        ("B26", None, "Sheet1!B1:E1: is not a whole form"),
    ],
)
def test_a_fault_names_its_cell(book, command, cell, typed, message):
    book.type(cell, [[typed]])
    assert_nothing_changes(book, message, command)


def test_create_change_unload_and_load(book, monkeypatch):
    monkeypatch.setattr(sites, "_WORTH_REMEMBERING", -1)
    book.type("A50", CALLS)
    assert "supercab install excel" in run(book, "create-function").message
    assert book["A50:B50"] == [[close(twin(*TRIAL, 1000))] * 2]
    book.type("C17", "2*Mu")
    assert_nothing_changes(book, "overwrite=yes", "create-function")
    run(book, "create-function", overwrite="yes", library="PERSO")
    changed = [[close(twin(*TRIAL[:4], 0.04, 1000))] * 2]
    assert book["A50:B50"] == changed
    assert_nothing_changes(book, r"perso \(", "unload-library")
    run(book, "unload-library", library="perso")
    assert book["A50:B50"] == [[CellError("#N/A")] * 2]
    assert "which is not loaded" in book.run("explain-error", cell="A50").message
    run(book, "load-library", file="perso")
    assert book["A50:B50"] == changed


def test_a_library_elsewhere_and_its_rival(book):
    assert "UNE_POMPE" in run(book, "load-library", file=FORMAT_1).message
    run(book, "create-function")
    book.type("C17", "2*Mu")
    assert_nothing_changes(book, "in another in", "create-function", overwrite="yes")
    run(book, "unload-library", library=FORMAT_1)
    run(book, "create-function", overwrite="yes")
    assert_nothing_changes(book, "in another in", "load-library", file=FORMAT_1)


@pytest.mark.parametrize("text", [one_unit("1 +"), "SUPERCAB library, format 2", "", "my notes"])
def test_a_damaged_library_is_never_overwritten(book, text):
    shelve(perso=text)
    assert_nothing_changes(book, "perso.txt, line.*left as it is", "create-function")
    assert_nothing_changes(book, "perso.txt, line", "load-library", file="perso")
    assert "needs mending" in run(book, "create-function", library="other").message
    run(book, "unload-library", library="perso")
    assert (libraries_folder() / "perso.txt").read_text() == text


def test_other_refusals(book, tmp_path):
    for name in ("../up", "nul", "a:b"):
        assert_nothing_changes(book, "cannot name a library", "create-function", library=name)
    assert_nothing_changes(book, "no such file", "load-library", file=tmp_path)
    assert_nothing_changes(book, "No library is loaded", "unload-library")
    assert_nothing_changes(Book(), "No custom function was found", "create-function")
    book.apply(DefineName(NAME, Formula("=1")))
    assert_nothing_changes(book, "would hide", "create-function")
    shelve(mine=one_unit(1))
    assert_nothing_changes(book, "would hide", "define-names", name="my_unit", value=1)


@pytest.mark.parametrize(
    "call", ["MY_UNIT(1)", 'MARKOV_PERSO("my_unit",1)', "MARKOV_PERSO(A1:D9,1)"]
)
def test_matrix_used(call):
    shelve(mine=one_unit(0.25))
    book = Book([*form([(0.25, 1, 2)]), [], [f"={call}"]])
    book.run("matrix-used", cell="A11")
    assert book[book.find("MAT :").offset(1, 2)] == 0.25
    assert book[book.find_all("ETATS :")[-1].offset(0, 1)] == 1


@pytest.mark.parametrize("prefix", ["[1]!", "ORG.SUPERCAB.FUNCTIONS.", r"'C:\x\supercab.xlam'!"])
def test_an_absent_library_gives_an_error_not_the_saved_value(tmp_path, prefix):
    path, workbook = tmp_path / "received.xlsx", openpyxl.Workbook()
    workbook.active["A1"] = f'={prefix}MY_UNIT("MTTF")'
    workbook.save(path)
    parts = link_to_part(path, "externalLink", "link.xml", "<externalLink/>")
    parts["xl/_rels/link.xml.rels"] = (
        '<Relationships><Relationship Id="a" Type="x/externalLinkPath" TargetMode="External" '
        'Target="supercab.xlam"/></Relationships>'
    )
    namespace = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    reference = f'<externalReference xmlns:r="{namespace}" r:id="externalLink"/>'
    references = f"</sheets><externalReferences>{reference}</externalReferences>"
    patch(write_parts(path, parts), "xl/workbook.xml", "</sheets>", references)
    shelve(mine=one_unit(0.25))
    assert calculate_file(path, path).findings[0].values == [[approx(4)]]
    shelve()
    (found,) = calculate_file(path, None).findings
    assert (found.status, found.values) == ("error", [[CellError("#NAME?")]])
    assert "Load library" in found.message


def test_a_question_says_whether_its_file_is_opened():
    (opened,), (saved,) = (questions(find_command(name)) for name in ("load-library", "share-copy"))
    assert (opened.wants_file, opened.opens_file) == (True, True)
    assert (saved.wants_file, saved.opens_file) == (True, False)
