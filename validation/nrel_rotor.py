"""The NREL 5 MW rotor at 8 m/s, with no cone, tilt, nacelle or tower, against blade-element momentum theory."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..turbines.blades.machine import Machine, MachineKeys
from ..turbines.blades.momentum import MomentumTheory
from .harness import Harness
from .rotor_box import RotorInABox
from .scores import Row, Tables, across, all_within

BLADE = "rotors/nrel_5mw/NRELOffshrBsline5MW_AeroDyn_blade.dat"
AIRFOILS = "Cylinder1", "Cylinder2", "DU40_A17", "DU35_A17", "DU30_A17", "DU25_A17", "DU21_A17", "NACA64_A17"
POLARS = [f"rotors/nrel_5mw/Airfoils/{name}.dat" for name in AIRFOILS]
FILES = BLADE, *POLARS

DIAMETER = 126.0
WIND = 8.0
NUMBERS = {"hub_radius": 1.5, "rotor_speed": 9.155}
CCBLADE = 0.493, 0.787  # Cp and Ct by NREL's own code for that theory, which smooths the polars
GRIDS = {"rotating_disk": (12, 24), "lines": (24, 36)}  # cells across the rotor: the default, and more


def nrel_machine(harness: Harness, **more_numbers: float) -> Machine:
    polars = tuple(map(harness.file, POLARS))
    numbers = tuple((NUMBERS | more_numbers).items())
    return Machine.read(MachineKeys("lines", DIAMETER, harness.file(BLADE), polars, numbers), "NREL")


def validate(harness: Harness) -> Tables:
    machine = nrel_machine(harness, nacelle_diameter=0, tower_diameter=0)
    ratio = machine.tip_speed(WIND) / WIND
    theory = np.array(MomentumTheory(machine.blade.elements(200), pitch=0).coefficients(ratio))
    found = {}
    for cells in sorted(set().union(*GRIDS.values())):
        models = [model for model, grids in GRIDS.items() if cells in grids]
        found[cells] = RotorInABox(machine, WIND, cells).as_each_model(harness, f"{cells} cells", models)

    def row(coefficients: Array, reference: ArrayLike, limit: float) -> Row:
        return across(["Cp", "Ct"], coefficients, ".3f") | all_within(
            ["Error in Cp", "In Ct"], coefficients / reference - 1, limit
        )

    rows = {"Theory, against CCBlade": row(theory, CCBLADE, 0.03)}
    changes = {}
    for model, grids in GRIDS.items():
        coarse, fine = (np.array(found[cells][model]) for cells in grids)
        for cells, coefficients in zip(grids, (coarse, fine), strict=True):
            rows[f"`{model}`, {cells} cells across, against theory"] = row(coefficients, theory, 0.05)
        changes[f"`{model}`"] = all_within(["Cp", "Ct"], coarse / fine - 1, 0.03)
    return {"Model": rows, "The coarser grid against the finer": changes}
