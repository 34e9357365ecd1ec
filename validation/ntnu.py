"""NTNU's model rotor in its wind tunnel (Pierella et al. 2014): the first turbine's power and thrust against its speed.

The measurements are scaled with a nominal diameter, and so is all here. The second turbine is left out.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..turbines.blades.machine import RPM, Machine, MachineKeys
from .harness import Harness
from .rotor_box import BoxSize, RotorInABox
from .scores import Tables, across, all_within

BLADE = "rotors/ntnu/blade.csv"
POLAR = "rotors/ntnu/s826_re100k_ostovan.csv"  # at the Reynolds number of the design point
MEASURED = "rotors/ntnu/performance.csv"
FILES = BLADE, POLAR, MEASURED

WIND = 10.0  # m/s
TIP_SPEED_RATIOS = 4, 5, 6, 7, 8
CELLS = 24

# In metres.
DIAMETER = 0.944
NOMINAL_DIAMETER = 0.9
HUB_DIAMETER = 0.13
LARGER_HUB = 0.025  # in radius, than that of the second turbine, for which the blade is tabulated
TUNNEL = BoxSize(*np.divide([1.788, 9.352, 1.35, 0.82, 0.98], DIAMETER))


def validate(harness: Harness) -> Tables:
    blade = _blade_on_its_hub(harness)
    rows = {}
    for ratio in TIP_SPEED_RATIOS:
        numbers = {"rotor_speed": ratio * WIND / (NOMINAL_DIAMETER / 2) / RPM, "nacelle_diameter": HUB_DIAMETER}
        keys = MachineKeys("lines", DIAMETER, blade, (harness.file(POLAR),), tuple(numbers.items()))
        tunnel = RotorInABox(Machine.read(keys, "NTNU"), WIND, CELLS, TUNNEL)
        for model, coefficients in tunnel.as_each_model(harness, f"Tip-speed ratio {ratio}").items():
            rows[model, ratio] = np.multiply(coefficients, (DIAMETER / NOMINAL_DIAMETER) ** 2)
    found = pd.DataFrame(rows, index=["cp", "ct"]).T.sort_index()

    measured = pd.read_csv(harness.file(MEASURED)).query("turbine == 1").sort_values("tip_speed_ratio")
    harness.save(_draw(found, measured), "ntnu")
    cp, ct = (_at_the_ratios(measured[measured["quantity"] == quantity]) for quantity in found)
    ratios = list(map(str, TIP_SPEED_RATIOS))
    table = {"Measured Cp": across(ratios, cp, ".3f"), "Measured Ct": across(ratios, ct, ".3f")}
    for model in found.index.unique(0):
        table[f"`{model}`: error in Cp"] = all_within(ratios, found.loc[model, "cp"] / cp - 1, 0.1)
        table[f"`{model}`: error in Ct"] = across(ratios, found.loc[model, "ct"] / ct - 1, "+.1%")
    return {"Tip-speed ratio": table}


def _blade_on_its_hub(harness: Harness) -> Path:
    """The table's radii are those of its elements' middles, so the ends are added."""
    table = pd.read_csv(harness.file(BLADE))
    table["radius"] += LARGER_HUB
    outside = table[table["radius"] > HUB_DIAMETER / 2]
    root = outside.head(1).assign(radius=HUB_DIAMETER / 2)
    tip = outside.tail(1).assign(radius=DIAMETER / 2)
    path = harness.scratch / "ntnu_blade.csv"
    pd.concat([root, outside, tip]).to_csv(path, index=False)
    return path


def _at_the_ratios(measured: pd.DataFrame) -> np.ndarray:
    return np.interp(TIP_SPEED_RATIOS, measured["tip_speed_ratio"], measured["value"])


def _draw(found: pd.DataFrame, measured: pd.DataFrame) -> Figure:
    figure = Figure((9, 3.5), layout="constrained")
    for axes, quantity in zip(figure.subplots(1, 2), found, strict=True):
        axes.plot("tip_speed_ratio", "value", "k.", data=measured[measured["quantity"] == quantity], label="Measured")
        for model in found.index.unique(0):
            axes.plot(found.loc[model, quantity], "o-", label=model)
        axes.set(xlabel="Tip-speed ratio", ylabel=quantity.capitalize(), ylim=(0, None))
        axes.grid(alpha=0.3)
    axes.legend()
    return figure
