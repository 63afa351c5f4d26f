import errno
import os
import subprocess
import sys

import pytest

from supercab_py.errors import ModelError
from supercab_py.files import write_atomically


@pytest.fixture
def study(tmp_path):
    path = tmp_path / "study.xlsx"
    path.write_bytes(b"old")
    return path


def test_a_full_disk_leaves_the_old_file_and_no_draft(study, monkeypatch):
    def no_space(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", no_space)
    with pytest.raises(ModelError, match=r"study\.xlsx: cannot be written \(No space left"):
        write_atomically(study, b"new")
    assert list(study.parent.iterdir()) == [study]
    assert study.read_bytes() == b"old"


@pytest.mark.skipif(os.name == "nt", reason="needs a limit on file size")
@pytest.mark.parametrize(("at_limit", "killed"), [("SIG_DFL", True), ("SIG_IGN", False)])
def test_a_write_cut_short_by_the_system_leaves_the_old_file(study, at_limit, killed):
    script = f"""
import pathlib, resource, signal, sys
from supercab_py.files import write_atomically
signal.signal(signal.SIGXFSZ, signal.{at_limit})
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
write_atomically(pathlib.Path(sys.argv[1]), bytes(100_000))
"""
    result = subprocess.run([sys.executable, "-c", script, study], capture_output=True, check=False)
    assert result.returncode < 0 if killed else b"cannot be written" in result.stderr
    assert study.read_bytes() == b"old"


@pytest.mark.skipif(os.name == "nt", reason="needs symbolic links and file modes")
def test_a_link_and_the_permissions_are_kept(study):
    study.chmod(0o640)
    link = study.with_name("link.xlsx")
    link.symlink_to(study)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (study.read_bytes(), study.stat().st_mode & 0o777) == (b"new", 0o640)


def test_a_missing_folder_is_made_only_on_request(tmp_path):
    path = tmp_path / "new" / "study.xlsx"
    with pytest.raises(ModelError, match="check the folder"):
        write_atomically(path, b"new")
    write_atomically(path, b"new", make_folder=True)
    assert path.read_bytes() == b"new"
