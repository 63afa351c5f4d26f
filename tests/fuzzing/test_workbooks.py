"""A workbook whose structure or bytes are spoilt. Values are spoilt in `test_bad_files`."""

import copy
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from supercab_py.commands.workbook.edits import InsertRows
from supercab_py.hosts.xlsx.host import FileHost
from supercab_py.hosts.xlsx.verbs import calculate_file, run_on_file
from tests.commands.every_form import samples
from tests.fuzzing.harness import answered_or_refused, one_in
from tests.hosts.xlsx.package_checks import parts_of, write_parts
from tests.hosts.xlsx.samples import furnish, study


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    def fill(book, sheet):
        furnish(book, sheet)
        for down, row in enumerate(samples()["matrix"].rows):
            sheet.write_row(50 + down, 0, row)

    path = study(tmp_path_factory.mktemp("fuzz") / "book.xlsx", fill)
    run_on_file("process", path, path, None, {})
    return path, path.read_bytes()


@one_in(4)
@given(data=st.data())
def test_any_missing_or_repeated_part_element_or_attribute(sound, data):
    path, parts = sound[0], parts_of(io.BytesIO(sound[1]))
    read = [name for name in parts if name.endswith(("xml", "rels")) and "theme" not in name]
    name = data.draw(st.sampled_from(read))
    root = etree.fromstring(parts[name])
    element = list(root.iter())[data.draw(st.integers(0, len(list(root.iter())) - 1))]
    change = data.draw(st.sampled_from(["drop", "repeat", "empty", "attribute"]))
    if change == "attribute" and element.attrib:
        key = data.draw(st.sampled_from(element.keys()))
        del element.attrib[key]
        if value := data.draw(st.sampled_from(["", "-1", "x", "99999999999", "1:1048576"])):
            element.set(key, value)
    elif change == "empty":
        element.clear()
    elif element is not root and change == "repeat":
        element.addnext(copy.deepcopy(element))
    elif element is not root:
        element.getparent().remove(element)
    parts[name] = etree.tostring(root)
    if element is root and change == "drop":
        del parts[name]
    write_parts(path, parts)
    with answered_or_refused():
        run_on_file("process", path, path.with_stem("out"), None, {}).as_text()
        (host := FileHost(path)).apply([InsertRows("Study", 2, 1)])
        host.as_bytes()


@given(st.integers(0, 10**6), st.binary(min_size=1, max_size=4), st.booleans())
def test_any_spoilt_bytes(sound, place, junk, in_directory):
    path, content = sound
    start = len(content) - 1 - place % (2000 if in_directory else len(content))
    path.write_bytes(content[:start] + junk + content[start + len(junk) :])
    with answered_or_refused():
        calculate_file(path, None).as_json()
