import os
import subprocess
import sys

KERNEL = """
from supercab_py.engine.compiled import compiled

@compiled
def double(x):
    return 2 * x

print(double(21), len(double.signatures))
"""


def test_kernels_run_when_no_cache_folder_can_be_made(tmp_path):
    script, in_the_way = tmp_path / "kernel.py", tmp_path / "__pycache__"
    script.write_text(KERNEL)
    # A file where each folder should be stops even an administrator.
    in_the_way.touch()
    blocked = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(in_the_way))
    output = subprocess.check_output([sys.executable, script], env=os.environ | blocked, text=True)
    assert output.split() == ["42", "1"]
