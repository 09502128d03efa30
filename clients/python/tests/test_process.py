import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from page_cusum import InputError, _process, monitor, paper_tables

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs signals, forks and /proc")
NOISE = np.random.default_rng(5).normal(size=60)


def level(shift):
    return monitor(NOISE + shift, train=40).coefficients["intercept"].iloc[0] - NOISE[:40].mean()


def resident():
    level(0)
    return _process._idle[-1].child


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_one_process_answers_every_call_and_another_takes_over_if_it_dies():
    first = resident()
    with pytest.raises(InputError):
        monitor(NOISE, train=-1)
    assert resident() is first
    first.kill()
    first.wait()
    assert level(3) == pytest.approx(3)


def test_paths_start_from_the_folder_of_each_call(examples, monkeypatch):
    resident()
    monkeypatch.chdir(examples)
    assert monitor("nile.csv", y="flow", train=25).results["label"][0] == "1904"


def test_a_request_and_a_reply_may_be_larger_than_a_pipe():
    names = [f"{'é' * 300}{n}" for n in range(400)]
    found = monitor(pd.DataFrame(dict.fromkeys(names, NOISE)), y=names, train=40, trace=False)
    assert found.results["response"].tolist() == names


def test_an_interrupt_saves_the_checkpoint_and_leaves_the_process_ready(tmp_path):
    first = resident()

    def user():
        # The command locks its checkpoint as it begins.
        wait_until(lambda: any(tmp_path.iterdir()))
        time.sleep(0.5)
        os.kill(os.getpid(), signal.SIGINT)

    # A shell's background jobs inherit SIGINT as ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=user).start()
    with pytest.raises(KeyboardInterrupt):
        paper_tables(paths=10**11, backend="cpu", checkpoint=tmp_path / "run.json")
    assert (tmp_path / "run.json").exists()
    assert resident() is first


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, multiprocessing.get_context("fork").Pool])
def test_threads_and_forks_get_their_own_answers(pool):
    first = resident()
    with pool(2) as workers:
        assert list(workers.map(level, range(6))) == pytest.approx(range(6))
    assert level(7) == pytest.approx(7)
    assert first.poll() is None


def test_the_process_ends_with_python_even_if_that_is_killed():
    script = (
        "import os, page_cusum as p; p.monitor([0, 1, 3] * 20, train=40);"
        "print(p._process._idle[0].child.pid, flush=True); os.kill(os.getpid(), 9)"
    )
    status = Path(
        f"/proc/{int(subprocess.run([sys.executable, '-c', script], capture_output=True).stdout)}/stat"
    )

    def has_ended():
        try:
            # An orphan that has ended stays listed until it is collected.
            return status.read_text().rpartition(") ")[2].startswith("Z")
        except OSError:
            return True

    wait_until(has_ended)
