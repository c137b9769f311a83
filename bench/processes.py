"""Benchmarks run whole processes on one core, with the product and its rival side by side."""

import os
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "POLARS_MAX_THREADS"), "1")
# A process starts with the peak memory of the one that made it. So a small one makes it, and prints its peak.
_LAUNCHER = """
import os, sys
_, status, usage = os.wait4(os.posix_spawn(sys.executable, [sys.executable, *sys.argv[1:]], os.environ), 0)
print(usage.ru_maxrss)
sys.exit(bool(status))
"""


@dataclass(frozen=True)
class Measured:
    seconds: float
    peak_mb: float  # of the largest process
    output: str


def measure(arguments: Sequence[object], cores: int = 1) -> Measured:
    """Run Python with these arguments, held to so many cores. Linux only."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    started = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-S", "-c", _LAUNCHER, *map(str, arguments)],
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | _ONE_THREAD,
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    )
    if done.returncode:
        raise RuntimeError(f"{arguments} failed:\n{done.stdout}")
    output, _, peak_kb = done.stdout.rstrip().rpartition("\n")
    return Measured(time.perf_counter() - started, int(peak_kb) / 1024, output)
