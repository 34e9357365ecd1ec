"""What Oroshi costs: compiling, starting, an iteration and memory. Run it on an idle machine."""

import os
import subprocess
import sys
import tempfile
from time import perf_counter

import numpy as np
import oroshi
import psutil
from oroshi.cases.running import Progress
from oroshi.solver.flow import Flow
from oroshi.solver.simple import Residuals

ITERATIONS = 45
SPACINGS = 8, 3.5
COMPILE = """
from oroshi.solver.closures import CLOSURES
from oroshi.solver.steady import load_kernels
for closure in CLOSURES.values():
    load_kernels(closure, "float32")
"""


class Stopwatch(Progress):
    def __init__(self) -> None:
        self.times: list[float] = []
        self.memory = 0

    def iteration(self, number: int, residuals: Residuals, flow: Flow) -> None:
        self.times.append(perf_counter())
        self.memory = max(self.memory, psutil.Process().memory_info().rss)


def process_seconds(*arguments: str, **environment: str) -> float:
    began = perf_counter()
    subprocess.run([sys.executable, *arguments], env=os.environ | environment, check=True, capture_output=True)
    return perf_counter() - began


def main() -> None:
    with tempfile.TemporaryDirectory() as cache:
        first, second = (process_seconds("-c", COMPILE, OROSHI_CACHE=cache) for _ in range(2))
    print(f"Compiling both closures: {first:.0f} s; loading them from the cache: {second:.1f} s")
    print(f"oroshi --help: {np.median([process_seconds('-m', 'oroshi', '--help') for _ in range(5)]):.2f} s")

    oroshi.run(oroshi.load_case("hill", {"grid.spacing": 50, "solver.max_iterations": 1}))
    idle = psutil.Process().memory_info().rss
    for spacing in SPACINGS:
        for closure, threads in ("standard", 1), ("shih", 1), ("shih", 2):
            keys = {"grid.spacing": spacing, "turbulence": closure, "solver.max_iterations": ITERATIONS}
            watch = Stopwatch()
            cells = oroshi.run(oroshi.load_case("hill", keys), threads=threads, progress=watch).summary["cells"]
            print(
                f"{cells:9,} cells, {closure:8}, {threads} thread(s): {np.diff(watch.times).mean() / cells * 1e6:.3f} "
                f"microseconds a cell and iteration, {(watch.memory - idle) / cells:.0f} bytes a cell while solving"
            )


if __name__ == "__main__":
    main()
