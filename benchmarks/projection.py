"""A model, not a measurement, of a steady solve with 500 M cells on 1,000 ranks.

Messages are counted on the middle rank of a real run on nine, with its coarse grids, and the work is timed here.
The network is assumed.
"""

import json
import subprocess
import sys
from collections import Counter
from math import ceil, log2, prod
from timeit import repeat
from typing import Any

import numpy as np
from oroshi.mesh.coarsening import Axes, coarser_grids, halved
from oroshi.mesh.decomposition import GHOST, Cuts, split
from oroshi.mesh.design import Domain, lay_out
from oroshi.mesh.grid import Frame
from oroshi.parallel.communicator import SERIAL, Communicator
from oroshi.parallel.mpi import world
from oroshi.runs.prepare import prepare
from oroshi.runs.resources import Resources
from oroshi.solver.kernels.block import Block
from oroshi.solver.linear.transfer import Transfer
from oroshi.solver.relaxation import Relaxation
from oroshi.solver.simple import Simple
from oroshi.solver.solution import Controls
from oroshi.solver.steady.rounds import TwoGridRounds
from oroshi.terrain.area import Area
from oroshi.terrain.shapes import Flat
from oroshi.validation.harness import case
from processes import python_on
from sites import HILL

RANKS = 1000
GRIDS = 3  # as many as those ranks would use
LATENCY = 5e-6  # assumed seconds for a message
BANDWIDTH = 1e9  # assumed bytes a second for each rank
VALUE_BYTES = 4
MIDDLE_RANK = 4  # of three by three
RELAXATION = Relaxation(courant=5)


def started_rounds(comm: Communicator) -> TwoGridRounds:
    """Return the rounds of a solve that has begun on a hill that is fine enough for all the grids."""
    problem = prepare(case(HILL, grid__spacing=2.2, turbulence="lee")).problem
    cuts = Cuts(*(np.linspace(0, count, 4).astype(int) for count in problem.grid.shape[:2]))
    simple = Simple(problem, Controls.dtype, comm, cuts if comm.size > 1 else None)
    simple.start_from_inflow()
    rounds = TwoGridRounds(problem, simple)
    for _ in range(3):
        make_a_round(rounds)
    return rounds


def make_a_round(rounds: TwoGridRounds) -> None:
    for _ in range(rounds.length):
        rounds.iterate(RELAXATION, is_ramping=False)
    assert rounds.accelerate(RELAXATION)


def count_messages() -> None:
    """Print the middle rank's counts for a round, as JSON. A plane is one field's values on one layer of a seam."""
    comm = world()
    rounds = started_rounds(comm)
    assert rounds.coarse_grid.coarser
    grids = rounds.simple, rounds.coarse_grid.coarse, rounds.coarse_grid.coarser.coarse
    places = {
        level.block: (grid, depth) for grid in range(GRIDS) for depth, level in enumerate(grids[grid].multigrid.levels)
    }
    counts = Counter[str]()

    def note_exchange(block: Block, fields: Any, span: Any, layers: int) -> None:
        neighbours = (span.before is not None) + (span.after is not None)
        counts[f"messages {places[block]}"] += neighbours
        counts[f"planes {places[block]}"] += neighbours * len(fields) * layers

    def note_gather(transfer: Transfer, fields: Any, *_: Any) -> None:
        if transfer.fine.part.cuts.counts != transfer.coarse.part.cuts.counts:
            grid, _depth = places[transfer.fine]
            counts[f"gathers {grid}"] += 1
            counts[f"gathered fields {grid}"] += len(fields)

    listen(Block, "_exchange", note_exchange)
    listen(Transfer, "_restrict", note_gather)
    listen(Block, "sum", lambda *_: counts.update(["sums"]))
    make_a_round(rounds)
    if comm.rank == MIDDLE_RANK:
        print(json.dumps(counts))


def listen(owner: type, name: str, listener: Any) -> None:
    """Have the listener called with the arguments of each call of that method."""
    method = getattr(owner, name)

    def heard(*arguments: Any) -> Any:
        listener(*arguments)
        return method(*arguments)

    setattr(owner, name, heard)


def seconds_per_cell() -> tuple[float, float]:
    """Return the seconds for each cell in a round, and in one cycle of multigrid."""
    rounds = started_rounds(SERIAL)
    jobs = lambda: make_a_round(rounds), rounds.simple.multigrid.cycle_laplacian
    per_round, per_cycle = (np.median(repeat(job, number=1)) / rounds.simple.flow.grid.cells for job in jobs)
    return per_round, per_cycle


def large_grid() -> Axes:
    area = Area(0, 0, 58_000, 58_000)
    domain = Domain(Flat(), relief=1500, surroundings=30_000, height=30_000)
    layout = lay_out(domain, area, Frame(0, 0, 270), section=False, spacing=20, first_cell=2, growth=1.12)
    return Axes(layout.along, layout.across, layout.levels)


def largest_block(nodes: Axes, cuts: Cuts) -> tuple[int, int, int]:
    return int(np.diff(cuts.along).max()), int(np.diff(cuts.across).max()), nodes.shape[2]


def traffic(grid: int, nodes: Axes, cuts: Cuts, counts: dict[str, int]) -> Counter[str]:
    """What a round asks of a rank on one of the grids, beyond the work on its own cells."""
    levels = [(nodes, cuts), *coarser_grids(nodes, cuts)]
    blocks = [largest_block(*level) for level in levels if level[1].counts != (1, 1)]
    shared_shape = levels[len(blocks)][0].shape
    total: Any = Counter[str]()  # of counts, and of sizes that need not be whole
    for depth, (length, width, height) in enumerate(blocks):
        place = grid, min(depth, 1)  # every coarse level of multigrid sends as the first does
        seam_cells = (height + 2 * GHOST) * ((length + width) / 2 + 2 * GHOST)
        total["messages"] += counts[f"messages {place}"]
        total["sent bytes"] += VALUE_BYTES * counts[f"planes {place}"] * seam_cells
    total["gathers"] = counts[f"gathers {grid}"]
    total["gathered bytes"] = (
        VALUE_BYTES * counts[f"gathered fields {grid}"] * prod(n + 2 * GHOST for n in shared_shape)
    )
    total["repeated cells"] = total["gathers"] * prod(shared_shape)
    return total


def project(counts: dict[str, int], per_round: float, per_cycle: float) -> None:
    finest = large_grid()
    finest_cuts = split(*finest.shape[:2], RANKS)
    assert finest_cuts
    nodes, cuts = finest, finest_cuts
    total = Counter[str]()
    for grid in range(GRIDS):
        total += traffic(grid, nodes, cuts, counts)
        kept, cuts = halved(nodes, cuts)
        nodes = nodes.only(kept)

    own_cells = prod(largest_block(finest, finest_cuts))
    per_sum = ceil(log2(RANKS)) * LATENCY
    rows = {
        f"The busiest rank's {own_cells:,} cells, at {per_round * 1e9:.0f} ns each": per_round * own_cells,
        "The smallest levels of multigrid, which every rank repeats": per_cycle * total["repeated cells"],
        f"{total['messages']:,} messages to neighbours, {total['sent bytes'] / 1e6:.0f} MB": (
            total["messages"] * LATENCY + total["sent bytes"] / BANDWIDTH
        ),
        f"{counts['sums']} small sums over all ranks": counts["sums"] * per_sum,
        f"{total['gathers']} sums of coarse fields, {total['gathered bytes'] / 1e6:.0f} MB": (
            2 * (total["gathers"] * per_sum + total["gathered bytes"] / BANDWIDTH)
        ),
    }
    rows["The whole round"] = whole = sum(rows.values())

    print(f"Counted in a round: {counts}")
    print(f"{prod(finest.shape):,} cells {finest.shape}, cut {finest_cuts.counts}\n| Modelled | ms |\n|---|---|")
    for what, seconds in rows.items():
        print(f"| {what} | {seconds * 1e3:.0f} |")
    efficiency = per_round * prod(finest.shape) / RANKS / whole
    memory = Resources(Controls.dtype, RANKS, 1).memory(finest.shape, finest_cuts)
    print(f"Efficiency {efficiency:.0%}; {memory / 1e9:.2f} GB a rank")


def main() -> None:
    if world().size > 1:
        count_messages()
    else:
        project(json.loads(subprocess.check_output([*python_on(9), *sys.argv])), *seconds_per_cell())


if __name__ == "__main__":
    main()
