"""What Oroshi costs in time and memory. Run it on an idle machine.

With --beside, the two versions take turns, so that a shared machine's slow spells fall on both alike.
"""

import argparse
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from statistics import median

from beside import Environment, add_beside_option, versions
from oroshi.cases.schema import Case
from oroshi.validation.harness import case
from processes import Run, run
from sites import HILL, add_data_option, butte

SMALL = case("hill", grid__spacing=20)
IN_REAL_AIR = case("jacksboro", grid__spacing=100, atmosphere={"buoyancy_frequency": 0.005})
TINY = case("hill", grid__spacing=100, turbulence="standard")
FINE = case(HILL, grid__spacing=2.2)
THREADED = case(HILL, grid__spacing=2.5)
TEN_TIMES = case(HILL, grid={"spacing": 0.8, "first_cell": 0.45, "vertical_growth": 1.055})

Figures = dict[str, float]


def solve_seconds(one: Run) -> float:
    assert one.summary["converged"]
    return one.summary["solve_seconds"]


def nanoseconds(one: Run) -> float:
    return 1e9 * solve_seconds(one) / one.summary["cells"] / one.summary["iterations"]


def compiling_seconds(small: Case, version: Environment) -> float:
    with tempfile.TemporaryDirectory() as cache:
        first, second = (run(small, threads=2, **version, OROSHI_CACHE=cache).seconds for _ in range(2))
    return first - second


def first_run(version: Environment, _: Path) -> Figures:
    return {
        "A first run, over a later one (s)": compiling_seconds(SMALL, version),
        "The same in real air (s)": compiling_seconds(IN_REAL_AIR, version),
    }


def small_run(version: Environment, _: Path) -> Figures:
    one = run(SMALL, **version)
    return {
        "`hill` at 20 m, with every file (s)": one.seconds,
        "All but its solve (s)": one.seconds - solve_seconds(one),
    }


def fine_hill(version: Environment, _: Path) -> Figures:
    one = run(FINE, **version)
    return {
        "The fine hill: the solve (s)": solve_seconds(one),
        "Its iterations": one.summary["iterations"],
        "Its time for a cell and iteration (ns)": nanoseconds(one),
    }


def mountain(version: Environment, data: Path) -> Figures:
    one = run(butte(data, grid__spacing=50), **version)
    return {"The Butte at 50 m: whole process (s)": one.seconds, "Its iterations": one.summary["iterations"]}


def threads(version: Environment, _: Path) -> Figures:
    """Two runs that share nothing show what the machine's second core is worth."""
    alone = solve_seconds(run(THREADED, **version))
    together = solve_seconds(run(THREADED, threads=2, **version))
    with ThreadPoolExecutor(2) as pool:
        apart = median(map(solve_seconds, pool.map(lambda each: run(each, **version), [THREADED] * 2)))
    return {"The gain of two threads": alone / together, "The gain of two separate runs": 2 * alone / apart}


def memory(version: Environment, _: Path) -> Figures:
    """Above that of a run with hardly any cells, which has the libraries and the kernels."""
    idle = run(TINY, **version).peaks[0]
    large = run(TEN_TIMES, threads=2, **version)
    cells = large.summary["cells"]
    return {
        "Peak bytes a cell, on ten million": (large.peaks[0] - idle) / cells,
        "Its iterations": large.summary["iterations"],
    }


REPEATS = {first_run: 1, small_run: 5, fine_hill: 3, mountain: 1, threads: 3, memory: 1}


def main() -> None:
    parts = {part.__name__: part for part in REPEATS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(parts)}; by default, all")
    add_data_option(parser)
    add_beside_option(parser)
    arguments = parser.parse_args()
    for unknown in set(arguments.parts) - set(parts):
        parser.error(f"there is no part {unknown}")
    timed = versions(arguments.beside)
    for version, warm_up in product(timed.values(), [SMALL, TINY]):  # which fills the caches
        run(warm_up, **version)
    print(f"| | {' | '.join(timed)} |\n|---|{'---|' * len(timed)}")
    for name in arguments.parts or parts:
        part = parts[name]
        rounds = [[part(version, arguments.data) for version in timed.values()] for _ in range(REPEATS[part])]
        for what in rounds[0][0]:
            medians = [median(figures[what] for figures in repeats) for repeats in zip(*rounds, strict=True)]
            print(f"| {what} | {' | '.join(f'{each:.3g}' for each in medians)} |", flush=True)


if __name__ == "__main__":
    main()
