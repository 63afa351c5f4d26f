"""A file that cannot be used gets one line, with the remedy, and nothing is harmed."""

import errno
import os
import re
import signal
import struct
import subprocess
import sys
import tracemalloc
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from supercab_py.errors import ModelError
from supercab_py.hosts.xlsx.verbs import calculate_file
from tests.hosts.xlsx.package_checks import parts_of, patch, write_parts
from tests.hosts.xlsx.samples import furnish, study

SHEET, BOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"
COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(512)
LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


def with_entities(path, declarations):
    patch(path, SHEET, "<worksheet", f"<!DOCTYPE worksheet [{declarations}]><worksheet")
    patch(path, SHEET, "<v>0</v>", "<v>&e9;</v>")


def with_outside_entity(path):
    (other := path.with_name("other.txt")).write_text("1")
    with_entities(path, f'<!ENTITY e9 SYSTEM "{other.as_uri()}">')


SPOILERS = {
    "empty": (lambda path: path.write_bytes(b""), "damaged"),
    "text": (lambda path: path.write_text("a;b"), "not a workbook"),
    "cut short": (lambda path: path.write_bytes(path.read_bytes()[:2000]), "damaged"),
    "other zip": (lambda path: write_parts(path, {"a.txt": "a"}), "damaged"),
    "bad xml": (lambda path: patch(path, SHEET, "</sheetData>", ""), "damaged"),
    "bad number": (lambda path: patch(path, SHEET, "<v>0<", "<v>x<"), "damaged"),
    "xls": (lambda path: path.write_bytes(COMPOUND), r"\.xls\).*save it as"),
    "ods": (lambda path: write_parts(path, {"mimetype": "", "content.xml": ""}), r"\.ods.*save"),
    "encrypted": (
        lambda path: path.write_bytes(COMPOUND + "EncryptedPackage".encode("utf-16-le")),
        "without a password",
    ),
    "strict": (
        lambda path: patch(
            path,
            BOOK,
            "schemas.openxmlformats.org/spreadsheetml/2006",
            "purl.oclc.org/ooxml/spreadsheetml",
        ),
        "Strict",
    ),
    "nested entities": (lambda path: with_entities(path, '<!ENTITY e0 "1">' + LAUGHS), "damaged"),
    "outside entity": (with_outside_entity, "damaged"),
    "endless array": (
        lambda path: patch(path, SHEET, "<f>", '<f t="array" ref="A1:XFD1048576">'),
        "more than 2000000 cells",
    ),
    "rounded values": (
        lambda path: patch(path, BOOK, "<calcPr", '<calcPr fullPrecision="0"'),
        "precision as displayed",
    ),
    "in use": (lambda path: path.with_name("~$book.xlsx").touch(), "is open"),
}


@pytest.mark.parametrize("fault", SPOILERS)
def test_one_line_and_no_harm(tmp_path, fault):
    spoil, message = SPOILERS[fault]
    spoil(path := study(tmp_path / "book.xlsx"))
    before = {each: each.read_bytes() for each in tmp_path.iterdir()}
    with pytest.raises(ModelError, match=message) as caught:
        calculate_file(path, path)
    assert "\n" not in str(caught.value)
    assert {each: each.read_bytes() for each in tmp_path.iterdir()} == before


def test_a_missing_file_a_folder_and_a_locked_file(tmp_path, monkeypatch):
    with pytest.raises(ModelError, match=r"none\.xlsx: does not exist"):
        calculate_file(tmp_path / "none.xlsx", None)
    with pytest.raises(ModelError, match="cannot be read"):
        calculate_file(tmp_path, None)

    def locked(_):
        raise PermissionError(errno.EACCES, "Permission denied")

    path = study(tmp_path / "book.xlsx")
    monkeypatch.setattr(Path, "read_bytes", locked)
    with pytest.raises(ModelError, match="Close it"):
        calculate_file(path, None)


def test_a_full_disk_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = (path := study(tmp_path / "book.xlsx")).read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ModelError, match="No space"):
        calculate_file(path, path)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


@pytest.mark.parametrize("lies_about_its_size", [False, True])
def test_a_zip_bomb_is_not_unpacked(tmp_path, lies_about_its_size):
    path, size = study(tmp_path / "book.xlsx"), 40_000_000
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/bomb.xml", bytes(size))
    if lies_about_its_size:
        path.write_bytes(path.read_bytes().replace(struct.pack("<I", size), struct.pack("<I", 9)))
    tracemalloc.start()
    try:
        with pytest.raises(ModelError, match="damaged" if lies_about_its_size else "too large"):
            calculate_file(path, None)
        assert tracemalloc.get_traced_memory()[1] < size / 10
    finally:
        tracemalloc.stop()


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    path = study(tmp_path_factory.mktemp("fuzz") / "book.xlsx", furnish)
    return path, parts_of(path)


@given(data=st.data())
def test_any_spoilt_attribute_or_value_gives_a_report_or_a_message(sample, data):
    path, parts = sample
    read = [name for name in parts if re.search("sheet|workbook|table|drawing1.xml|chart", name)]
    name = data.draw(st.sampled_from(read))
    spans = [each.span() for each in re.finditer(rb'(?<==")[^"]*|(?<=>)[^<]+', parts[name])]
    start, end = data.draw(st.sampled_from(spans))
    new = data.draw(st.sampled_from(["", "-1", "0", "x", "1e999", "99999999999", "A:A", "s"]))
    write_parts(path, parts | {name: parts[name][:start] + new.encode() + parts[name][end:]})
    with suppress(ModelError):
        assert calculate_file(path, path).as_text().endswith(str(path))


@pytest.mark.skipif(os.name == "nt", reason="needs a limit on file size")
def test_a_run_killed_in_mid_write_leaves_the_old_file(tmp_path):
    before = (path := study(tmp_path / "book.xlsx")).read_bytes()
    script = """
import resource, signal, sys
from supercab_py.cli import main
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
main(["calc", sys.argv[1]])
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
main(["calc", sys.argv[1], "-o", sys.argv[1]])
"""
    run = subprocess.run([sys.executable, "-c", script, path], capture_output=True, check=False)
    assert run.returncode == -signal.SIGXFSZ
    (draft,) = tmp_path.glob(".supercab-*.tmp")
    assert (draft.stat().st_size, path.read_bytes()) == (1000, before)
