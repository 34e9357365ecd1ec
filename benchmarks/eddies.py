"""The speed of a march that resolves the eddies, and pisoFoam's on the same grid. Run it on an idle machine.

Both start from the same turbulent instant behind a hill, on one core, and cover the same time. pisoFoam takes steps as
long as Oroshi's mean one, with two correctors, Smagorinsky's model and loose tolerances. Only the steps are timed.
"""

import argparse
import tempfile
from functools import partial
from pathlib import Path
from time import perf_counter

import numpy as np
import peer
from oroshi.arrays import Array
from oroshi.cases.load import load_case
from oroshi.runs.inputs.eddies import inflow_eddies
from oroshi.runs.openfoam import Settings, write_case
from oroshi.runs.prepare import Prepared, prepare
from oroshi.solver.solution import Controls
from oroshi.solver.sources.inflow_eddies import InflowEddies
from oroshi.solver.sources.wall_layer import WallLayer
from oroshi.solver.steady.solve import solve
from oroshi.solver.transient.eddy_stepper import EddyStepper
from threadpoolctl import threadpool_limits

SPIN_UP = 120  # samples
TIMED = 8
UNTIMED = 3  # of pisoFoam's first steps, in which it finds its own pressure
DICTIONARIES = {
    "constant/turbulenceProperties": """
simulationType LES;
LES { LESModel Smagorinsky; turbulence on; delta cubeRootVol; cubeRootVolCoeffs { deltaCoeff 1; } }""",
    "system/fvSchemes": """
ddtSchemes { default backward; }
gradSchemes { default Gauss linear; }
divSchemes { default none; div(phi,U) Gauss LUST grad(U); div((nuEff*dev2(T(grad(U))))) Gauss linear; }
laplacianSchemes { default Gauss linear corrected; }
interpolationSchemes { default linear; }
snGradSchemes { default corrected; }""",
    "system/fvSolution": """
solvers
{
    "p.*" { solver GAMG; smoother GaussSeidel; tolerance 1e-9; relTol 0.1; }
    "U.*" { solver smoothSolver; smoother symGaussSeidel; tolerance 1e-9; relTol 0.01; }
}
PISO { nCorrectors 2; nNonOrthogonalCorrectors 0; }""",
}


def developed_march(prepared: Prepared) -> EddyStepper:
    plan = prepared.eddies
    steps = prepared.time_steps
    assert plan
    assert steps
    steady = solve(prepared.problem, Controls())
    eddies = inflow_eddies(plan, prepared.setting)
    wall_layer = partial(WallLayer, eddies.spacing, eddies.first_plane)
    problem = prepared.problem.with_sources(partial(InflowEddies, eddies, steady.state), wall_layer)
    stepper = EddyStepper(problem, Controls(), steady.state, steps, plan.zone)
    for step in range(SPIN_UP):
        stepper.advance(step)
    return stepper


def piso_seconds(prepared: Prepared, velocity: Array, step: float, count: int) -> float:
    """Time pisoFoam for so many steps from that velocity."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_case(prepared.problem, folder, Settings(iterations=10**6, write_every=10**6))
        peer.replace_velocity(folder / "0" / "U", velocity)
        control = folder / "system" / "controlDict"
        control.write_text(control.read_text().replace("deltaT 1;", f"deltaT {step};"))
        for path, body in DICTIONARIES.items():
            header, _, _ = (folder / path).read_text().partition("}")
            (folder / path).write_text(f"{header}}}\n{body}\n")
        return peer.seconds_of_steps("pisoFoam", folder, UNTIMED, count)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--spacing", type=float, default=4.0, help="of the built-in hill's grid, in metres")
    spacing = parser.parse_args().spacing
    threadpool_limits(1)
    print("| Cells | Steps | Oroshi, for a cell and step | pisoFoam | Ratio |\n|---|---|---|---|---|")
    prepared = prepare(load_case("hill", {"turbulence": "des", "grid.spacing": spacing}))
    march = developed_march(prepared)
    velocity = np.stack([march.flow.state()[name] for name in "uvw"], axis=-1)
    steps_before = march.scheme.steps
    began = perf_counter()
    for step in range(TIMED):
        march.advance(step)
    seconds = perf_counter() - began
    count = march.scheme.steps - steps_before
    theirs = piso_seconds(prepared, velocity, TIMED * march.interval / count, count)
    cells = prepared.problem.grid.cells
    times = " | ".join(f"{1e9 * each / (count * cells):,.0f} ns" for each in (seconds, theirs))
    print(f"| {cells:,} | {count} | {times} | {theirs / seconds:.0f} |", flush=True)


if __name__ == "__main__":
    main()
