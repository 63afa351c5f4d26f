import re
import zipfile
from xml.etree import ElementTree

import olefile
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oletools.olevba import VBA_Parser, decompress_stream
from pyopenvba.interpreter import Interpreter
from pyvbaanalysis import DiagnosticSeverity, analyze_workbook

from supercab_py.commands.registry import commands
from supercab_py.errors import ModelError
from supercab_py.functions.registry import CellFunction, by_name
from supercab_py.hosts.excel import connection
from supercab_py.hosts.excel.build import build
from supercab_py.hosts.excel.project import project, read_stamp
from supercab_py.hosts.excel.ribbon import NAMESPACE
from supercab_py.hosts.excel.signature import slots
from supercab_py.hosts.excel.wrappers import functions_module, text_expression
from supercab_py.language import translation
from tests.hosts.excel.stand_in import control

OPENERS = {
    r"(?:Public |Private )?Function ": "End Function",
    r"(?:Public |Private )?Sub ": "End Sub",
    r"If .* Then$": "End If",
    r"#If ": "#End If",
    r"For ": "Next",
    r"Select Case ": "End Select",
}


def balanced(source):
    due = []
    for line in map(str.strip, source.splitlines()):
        due += [closer for opener, closer in OPENERS.items() if re.match(opener, line)]
        closer = next((each for each in OPENERS.values() if re.match(rf"{each}\b", line)), None)
        if closer and (not due or due.pop() != closer):
            return False
    return not due


@pytest.fixture(scope="module")
def modules(add_in):
    """The VBA as olevba reads it back."""
    parser = VBA_Parser(str(add_in))
    found = {name.partition(".")[0]: code for _, _, name, code in parser.extract_all_macros()}
    parser.close()
    return {name: code.replace("\r\n", "\n") for name, code in found.items()}


@pytest.fixture(scope="module")
def ribbon(add_in):
    with zipfile.ZipFile(add_in) as archive:
        return ElementTree.fromstring(archive.read("customUI/customUI.xml"))


def decoding():
    interpreter = Interpreter()
    source = project().modules["SupercabText"]
    interpreter.add_module(re.search(r"Public Function Decoded.*?End Function", source, re.S)[0])
    return interpreter


def test_independent_parser_reads_every_module_back(modules):
    parts = project()
    assert set(modules) == {*parts.modules, "ThisWorkbook", "Sheet2"}
    for name, source in (parts.modules | {"ThisWorkbook": parts.workbook_code}).items():
        assert modules[name].endswith(source)


def test_package_is_well_formed_and_the_project_renamed(add_in):
    with zipfile.ZipFile(add_in) as archive:
        for name in archive.namelist():
            if name.endswith((".xml", ".rels")):
                ElementTree.fromstring(archive.read(name))
        storage = olefile.OleFileIO(archive.read("xl/vbaProject.bin"))
    listing = storage.openstream("PROJECT").read()
    assert b'Name="SupercabPy"' in listing
    assert listing.count(b"Module=xlwings\r") == 1
    directory = decompress_stream(bytearray(storage.openstream("VBA/dir").read()))
    assert b"SupercabPy" in directory and b"MyAddin" not in directory


def test_linter_finds_no_error(add_in):
    found = [each for diagnostics in analyze_workbook(add_in).values() for each in diagnostics]
    assert [each for each in found if each.severity is DiagnosticSeverity.ERROR] == []


def test_blocks_are_balanced(modules):
    assert [name for name, source in modules.items() if not balanced(source)] == []
    assert not balanced(modules["SupercabCells"].replace("End If\n", "", 1))


def test_source_is_within_the_limits_of_vba(modules):
    for source in modules.values():
        assert source.isascii()
        assert max(map(len, source.splitlines())) <= 1023
        assert not re.search(r"(?:.* _\n){24}", source)


def test_every_name_has_a_wrapper_with_help(modules):
    source = modules["SupercabFunctions"]
    assert sorted(re.findall(r"^Public Function (\w+)", source, re.M)) == list(by_name())
    assert sorted(re.findall(r"^Attribute (\w+)\.VB_Description", source, re.M)) == list(by_name())


@pytest.mark.parametrize(("language_id", "language"), [(1033, "en"), (1036, "fr"), (1031, "en")])
def test_insert_function_dialog_and_tab_follow_the_language(excel, language_id, language):
    excel.speak(language_id)
    excel.run("DescribeOnce")
    assert sorted(excel.described) == list(by_name())
    for name, entry in by_name().items():
        summary, category, helps = excel.described[name]
        wanted = [entry.declaration.summary, *(slot.help for slot in slots(entry))]
        for shown, english in zip([summary, *helps], wanted, strict=True):
            assert len(shown) <= 255 and shown[:254] == translation(english, language)[:254]
        assert category == "SUPERCAB"
    excel.add_module(
        "Function Shows(tab_)\nDim v\nSupercabTabVisible tab_, v\nShows = v\nEnd Function"
    )
    assert [each for each in ("en", "fr") if excel.run("Shows", control(each))] == [language]


def test_ribbon_has_every_command_in_each_language(ribbon):
    tabs = ribbon.findall(f".//{{{NAMESPACE}}}tab")
    assert [tab.get("tag") for tab in tabs] == ["en", "fr"]
    for tab in tabs:
        buttons = tab.findall(f".//{{{NAMESPACE}}}button")
        assert [(each.get("tag"), each.get("label"), each.get("imageMso")) for each in buttons] == [
            (each.name, translation(each.label, tab.get("tag")).replace("&", "&&"), each.icon)
            for each in commands()
        ]
        assert all(0 < len(each.get("supertip")) <= 1024 for each in buttons)
    identifiers = [each.get("id") for each in ribbon.iter() if each.get("id")]
    assert len(set(identifiers)) == len(identifiers)
    assert all(each.isidentifier() for each in identifiers)


def test_every_ribbon_callback_exists(ribbon, modules):
    attributes = [pair for each in ribbon.iter() for pair in each.items()]
    callbacks = {value for key, value in attributes if key.startswith(("on", "get"))}
    declared = re.findall(r"^Public Sub (\w+)\(control As", modules["SupercabRibbon"], re.M)
    assert callbacks == set(declared) != set()


def test_nothing_in_a_workbook_chooses_what_python_runs(modules):
    everything = "\n".join(modules.values())
    for word in ("GetConfig", "RunPython", "prepare_sys_path", ".Exec", ".Eval", "cmd.exe"):
        assert word not in everything
    assert "Workbook" not in modules["xlwings"]
    assert not re.search(r"^ *(Public )?Declare ", everything, re.M)
    assert set(re.findall(r"CallUDF\((\w+), \"\w+\"", everything)) == {"SERVER_MODULE"}


def test_command_names_one_interpreter_whatever_its_letters():
    interpreter = "C:\\Users\\Zoé & 𝔅 ~1\\pythonw.exe"
    parts = project(interpreter=interpreter)
    source = parts.modules["xlwings"]
    vba = decoding()
    vba.add_module(re.search(r"Function XLPyCommand.*?End Function", source, re.S)[0], name="Kept")
    command = vba.run("XLPyCommand").encode("utf-16", "surrogatepass").decode("utf-16")
    assert command.startswith(f'"{interpreter}" -E -P -c "from supercab_py.')
    assert read_stamp(parts.modules["SupercabBuild"]) == (parts.fingerprint, interpreter)


@pytest.fixture(scope="module")
def decoder():
    return decoding()


@given(text=st.text(st.characters(max_codepoint=0xD7FF), max_size=400))
def test_any_text_survives_as_a_literal(decoder, text):
    decoder.add_module(
        f"Function Sample()\nSample = {text_expression(text)}\nEnd Function", name="M"
    )
    assert decoder.run("M.Sample") == text


@pytest.mark.parametrize("word", ["XLPyCommand, 1", "Function XLPy()", "XLPyDLLName", "#If VBA7"])
def test_patch_that_does_not_apply_fails_the_build(tmp_path, monkeypatch, word):
    changed = tmp_path / "changed.bas"
    source = connection.xlwings_file("xlwings_custom_addin.bas").read_text(errors="replace")
    changed.write_text(source.replace(word, "Other"), encoding="utf-8")
    monkeypatch.setattr(connection, "xlwings_file", lambda name: changed)
    with pytest.raises(ModelError, match="cannot be made safe"):
        build(tmp_path / "supercab.xlam")
    assert list(tmp_path.iterdir()) == [changed]


def test_names_that_vba_would_reject():
    def odd(Type, λ, μ, ODD, k, *rest):
        """Odd.

        Args:
            Type: a
            λ: b
            μ: c
            ODD: d
            k: e
            rest: f
        """

    entry = CellFunction("ODD", odd, "Test", (), 100)
    assert [slot.name for slot in slots(entry)] == ["p_Type", "p_", "p__", "ODD_", "k_", "rest"]
    with pytest.raises(ModelError, match="cannot name an Excel function"):
        functions_module([CellFunction("LOOP", odd, "Test", (), 1)])


def test_wrong_suffix_is_refused(tmp_path):
    with pytest.raises(ModelError, match=r"ends in \.xlam"):
        build(tmp_path / "supercab.xlsx")
