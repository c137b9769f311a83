"""Benchmarks run whole processes on one core, with the product and its rival side by side."""

import os
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "POLARS_MAX_THREADS"), "1")


@dataclass(frozen=True)
class Measured:
    seconds: float
    peak_mb: float  # of the largest process
    output: str


def measure(arguments: Sequence[object], cores: int = 1) -> Measured:
    """Run Python with these arguments, held to so many cores. Linux only."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    started = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | _ONE_THREAD,
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{arguments} failed:\n{output}")
    return Measured(time.perf_counter() - started, usage.ru_maxrss / 1024, output)
