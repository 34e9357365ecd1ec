"""Oroshi under MPI, on real terrain: agreement, speed, memory, and a large run. Run it on an idle machine."""

import argparse
import tempfile
from pathlib import Path
from statistics import median

import numpy as np
import oroshi
from oroshi.validation.harness import CLOSURES, case
from processes import run
from sites import add_data_option, mountains

REPEATS = 3


def largest_gap(folder: Path, other: Path) -> float:
    """The largest difference between two results' velocities, in any cell over the area, over the inflow speed."""
    one = oroshi.open_result(folder)
    two = oroshi.open_result(other)
    gaps = np.linalg.norm([one.fields[name][:] - two.fields[name][:] for name in "uvw"], axis=0)
    return float(gaps[one.setting.grid.columns_in(one.setting.area)].max() / one.summary["case"]["wind"]["speed"])


def agreement(_: Path) -> None:
    print("| Closure | Ranks | Iterations | Largest difference from one rank |\n|---|---|---|---|")
    for closure in CLOSURES:
        with tempfile.TemporaryDirectory() as folder:
            for ranks in 1, 2, 3, 4, 6:
                output = Path(folder, str(ranks))
                summary = run(case("jacksboro", turbulence=closure), ranks, keep=output).summary
                gap = largest_gap(output, Path(folder, "1"))
                print(f"| {closure} | {ranks} | {_iterations(summary)} | {gap:.3%} |", flush=True)


def speed(data: Path) -> None:
    site = mountains(data, 6_000)
    ratios = []
    for _ in range(REPEATS):
        one = run(site, ranks=1).summary
        two = run(site, ranks=2).summary
        ratios.append(one["solve_seconds"] / two["solve_seconds"])
        print(
            f"{one['cells']:,} cells, one rank and two: {_time(one)}, {_time(two)}; {ratios[-1]:.2f} times", flush=True
        )
    print(f"Median: {median(ratios):.2f} times")


def memory(data: Path) -> None:
    """The root, which writes the files, should need no more than the rest. The runs are cut short, at their peak."""
    print("| Cells | The peak of each of four ranks (GB) |\n|---|---|")
    for size in 5_000, 11_000, 16_000:
        summary, _, peaks = run(mountains(data, size, solver__max_iterations=24), ranks=4)
        print(f"| {summary['cells']:,} | {_gigabytes(peaks)} |", flush=True)


def large(data: Path) -> None:
    """It needs 12 GB of memory, and 5 GB in the folder for temporary files."""
    summary, seconds, peaks = run(mountains(data, 25_500), ranks=2)
    print(
        f"{summary['cells']:,} cells on two ranks: {_iterations(summary)} iterations in "
        f"{summary['solve_seconds']:.0f} s, {seconds:.0f} s with the results; {_gigabytes(peaks)} GB"
    )


def _iterations(summary: dict) -> str:
    verdict = "" if summary["converged"] else ", NOT CONVERGED"
    return f"{summary['iterations']}{verdict}"


def _time(summary: dict) -> str:
    return f"{summary['solve_seconds']:.1f} s ({_iterations(summary)} iterations)"


def _gigabytes(peaks: list[int]) -> str:
    return ", ".join(f"{peak / 1e9:.2f}" for peak in peaks)


def main() -> None:
    parts = {"agreement": agreement, "speed": speed, "memory": memory, "large": large}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=parts)
    add_data_option(parser)
    arguments = parser.parse_args()
    for name in arguments.parts:
        parts[name](arguments.data)


if __name__ == "__main__":
    main()
