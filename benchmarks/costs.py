"""What Oroshi costs: compiling, starting, an iteration, threads and memory. Run it on an idle machine."""

import argparse
import resource
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
import oroshi
import psutil
from oroshi.cases.schema import Case
from oroshi.validation.bench import case
from processes import process_seconds, run_seconds
from sites import HILL

COMPILE = """
from oroshi.solver.closures import CLOSURES
from oroshi.solver.steady import load_kernels
for closure in CLOSURES.values():
    load_kernels(closure, "float32")
"""
FINE = case(HILL, grid__spacing=2.2)
TEN_TIMES = case(HILL, grid={"spacing": 0.8, "first_cell": 0.45, "vertical_growth": 1.055})


def _run(full: Case, threads: int) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        oroshi.run(case(HILL, grid__spacing=50, turbulence=full.turbulence), Path(folder, "idle"))
        idle = psutil.Process().memory_info().rss
        summary = oroshi.run(full, Path(folder, "full"), threads=threads).summary
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return summary | {"bytes": peak - idle}


def row(full: Case, threads: int) -> str:
    """In a new process, whose peak memory is its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        run = pool.submit(_run, full, threads).result()
    cells, seconds, iterations = run["cells"], run["solve_seconds"], run["iterations"]
    return (
        f"| {cells:,} | {full.turbulence} | {threads} | {iterations}{'' if run['converged'] else ', not converged'} "
        f"| {seconds:.1f} | {seconds / cells / iterations * 1e9:.0f} | {run['bytes'] / cells:.0f} |"
    )


def bandwidth() -> float:
    """Of one core, in bytes a second, for a += b on arrays far larger than the cache."""
    a, b, times = np.ones(2**27, np.float32), np.ones(2**27, np.float32), []
    for _ in range(5):
        began = perf_counter()
        a += b
        times.append(perf_counter() - began)
    return 3 * a.nbytes / min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true", help="add ten times the cells, which needs 6 GB")
    large = parser.parse_args().large

    with tempfile.TemporaryDirectory() as cache:
        first, second = (process_seconds("-c", COMPILE, OROSHI_CACHE=cache) for _ in range(2))
    print(f"Compiling both closures: {first:.0f} s; loading them from the cache: {second:.1f} s")
    print(f"oroshi --help: {np.median([process_seconds('-m', 'oroshi', '--help') for _ in range(5)]):.2f} s")
    print("| Cells | Closure | Threads | Iterations | Seconds | ns a cell and iteration | Bytes a cell |")
    print("|---|---|---|---|---|---|---|")
    shih = FINE.model_copy(update={"turbulence": "shih"})
    for full, threads in [(FINE, 1), (FINE, 2), (shih, 1), (shih, 2)] + [(TEN_TIMES, 1)] * large:
        print(row(full, threads), flush=True)
    whole, solving = run_seconds(FINE)
    print(f"Start-up, grid and writing, for the first row: {whole - solving:.1f} s")
    print(f"Memory bandwidth of one core: {bandwidth() / 1e9:.0f} GB/s")


if __name__ == "__main__":
    main()
