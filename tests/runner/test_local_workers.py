import subprocess
import sys

import pytest

psutil = pytest.importorskip("psutil")

# As on Windows, the workers' `getppid` goes on giving the same id after their parent's death.
JOB = """
import os, time
from boundary_model.runner import Runner

def work(seconds):
    parent = os.getppid()
    os.getppid = lambda: parent
    print(os.getpid(), flush=True)
    time.sleep(seconds)

with Runner(workers=2) as runner:
    list(runner.map("Sleeping", work, [100, 100], 2))
"""


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_busy_workers_end_when_their_parent_is_killed():
    with subprocess.Popen(
        [sys.executable, "-c", JOB], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as job:
        workers = [psutil.Process(int(job.stdout.readline())) for _ in range(2)]
        job.kill()
        job.communicate(timeout=30)  # it returns once no process holds the output open
    psutil.wait_procs(workers, timeout=1)
    assert not any(map(is_alive, workers))
