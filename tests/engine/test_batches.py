import socket
import subprocess
import sys
import threading
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor

import pytest

from supercab_py.engine.batches import run_batches
from supercab_py.engine.cluster import open_executor
from supercab_py.errors import Cancelled, ModelError
from supercab_py.language import current_language, speaking


def draws(batch):
    return batch.generator().random(len(batch.items)).tolist()


def test_each_batch_has_its_own_numbers_wherever_it_runs():
    inline = list(run_batches(draws, range(1000), 3, seed=5))
    assert len({number for batch in inline for number in batch}) == 1000
    with ThreadPoolExecutor(4) as pool:
        assert list(run_batches(draws, range(1000), 3, 5, pool)) == inline
    assert list(run_batches(draws, range(1000), 3, seed=6)) != inline


def test_progress_runs_from_0_to_1():
    shares = []
    list(run_batches(draws, range(7), 2, 0, progress=shares.append))
    assert shares == [0, 0.25, 0.5, 0.75, 1]


def test_cancelling_is_heard_during_a_long_batch_and_drops_the_others():
    begun, release, reports = [], threading.Event(), []

    def work(batch):
        begun.append(batch)
        release.wait(30)

    def cancel_while_waiting(share):
        reports.append(share)
        if begun:
            raise Cancelled

    with ThreadPoolExecutor(1) as pool:
        with pytest.raises(Cancelled):
            list(run_batches(work, range(50), 1, 0, pool, cancel_while_waiting))
        release.set()
    assert len(begun) == 1
    assert set(reports) == {0}


def test_workers_speak_the_callers_language():
    with speaking("fr"), ThreadPoolExecutor(1) as pool:
        assert list(run_batches(lambda _: current_language(), range(1), 1, 0, pool)) == ["fr"]


def test_a_lost_worker_is_one_clear_error():
    def work(batch):
        raise BrokenExecutor

    with ThreadPoolExecutor(1) as pool, pytest.raises(ModelError, match="worker stopped"):
        list(run_batches(work, range(3), 1, 0, pool))


def test_processes_do_not_run_an_unguarded_script_again(tmp_path):
    script = tmp_path / "study.py"
    script.write_text(
        "import os\n"
        "from supercab_py.engine import batches\n"
        "print('started', flush=True)\n"
        "def study():\n"
        "    work = lambda batch: (batch.generator().random(), os.getpid())\n"
        "    return zip(*batches.run_batches(work, range(8), 1, 3))\n"
        "expected, _ = study()\n"
        "batches._WORTH_PROCESSES, batches._local_workers = -1, lambda _: 2\n"
        "found, workers = study()\n"
        "print(found == expected, len(set(workers)) > 1)\n"
    )
    received = tmp_path / "received"
    received.mkdir()
    (received / "cloudpickle.py").write_text("")
    run = subprocess.run(
        [sys.executable, script], capture_output=True, text=True, timeout=120, cwd=received
    )
    assert (run.stdout.split(), run.stderr) == (["started", "True", "True"], "")


@pytest.mark.parametrize("blank", [None, "", " "])
def test_no_address_means_the_local_cores(blank):
    with open_executor(blank) as executor:
        assert executor is None


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with (
        pytest.raises(ModelError, match=r"supercab-py\[cluster\]"),
        open_executor("tcp://127.0.0.1:0"),
    ):
        pass


@pytest.mark.parametrize("form", ["tcp://127.0.0.1:{}", "unknown://127.0.0.1:{}"])
def test_a_scheduler_that_does_not_answer_is_named(form):
    pytest.importorskip("distributed")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = form.format(silent.getsockname()[1])
        with (
            pytest.raises(ModelError, match=f"{address}: No Dask scheduler"),
            open_executor(address, timeout=0.5),
        ):
            pass
