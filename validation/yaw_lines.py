"""Kimura's sweep of a yawing rotor again, with actuator lines and resolved eddies. These are long runs.

The blade is the SYNTHETIC generic one. D / U is a second, so f* is in Hz.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..api.run import Result
from ..arrays import Array
from ..cases.schema import Case
from ..cases.values import BUILT_IN_CURVE
from ..results.folder import MODES
from ..results.snapshots import read_snapshots
from ..solver.transient.sampling_error import BATCHES
from ..turbines.blades.machine import RPM
from ..turbines.blades.synthetic import TIP_SPEED_RATIO
from ..turbines.curves import STANDARD_DENSITY
from ..turbines.wakes.momentum_budget import TERMS, cylinder_budget
from ..turbines.wakes.recovery import disk_points
from ..turbulence.modes.analysis import decompose
from .harness import Harness, case
from .scores import Row, Score, Table, Tables, across
from .wakes import DIAMETER, SPEED
from .yaw import FREQUENCIES, INTENSITY, PUBLISHED_BEST, PUBLISHED_NEXT, PUBLISHED_WORST

AMPLITUDE = 20  # degrees
ROTOR_CELLS = 24
HUB_HEIGHT = 3 * DIAMETER  # in the middle of a domain that is 6 diameters high and wide
STATION = 4.0  # diameters behind the rotor
BUDGET_START = 1.0
SPIN_UP = 10.0  # s
RECORD = 24.0  # or the nearest whole number of periods
SAMPLE = 0.125
DISK = disk_points(rings=4, spokes=12)  # the probes at the station


class Wake(NamedTuple):
    speeds: pd.Series  # rotor-equivalent, by the diameters downwind
    error: float  # of that at the station
    power: float
    budget: pd.Series  # from its start to the station, over the thrust
    modes: Row


def validate(harness: Harness) -> Tables:
    names = {frequency: f"yaw_{frequency}" for frequency in (0, *FREQUENCIES)}
    cases = {name: _case(frequency) for frequency, name in names.items()}
    results = harness.solve_at_length(cases)
    wakes = {
        frequency: _wake(results[name], harness.runs / name, harness.series(name, cases[name]), frequency)
        for frequency, name in names.items()
    }
    harness.save(_figure(wakes, {frequency: harness.runs / name for frequency, name in names.items()}), "yaw_lines")

    terms = ["gain", *TERMS, "residual"]
    return {
        "Yaw": {
            _label(frequency): {
                "Rotor-equivalent speed at 4 D": f"{wake.speeds[STATION]:.3f} ± {wake.error:.3f}",
                "The rotor's own power": f"{wake.power / wakes[0].power:.1%}",
                **wake.modes,
            }
            for frequency, wake in wakes.items()
        },
        "Budget from 1 to 4 D": {
            _label(frequency): across((term.replace("_", " ") for term in terms), wake.budget[terms], "+.2f")
            for frequency, wake in wakes.items()
        },
        "The wake recovers more with": _ranking(wakes),
    }


def _case(frequency: float) -> Case:
    period = _period(frequency)
    turbine = {
        "name": "T1",
        "x": 0,
        "y": 0,
        "hub_height": HUB_HEIGHT,
        "diameter": DIAMETER,
        "model": "lines",
        "blade": BUILT_IN_CURVE,
        "rotor_speed": TIP_SPEED_RATIO * SPEED / (DIAMETER / 2) / RPM,
        "tower_diameter": 0,
        "yaw_amplitude": AMPLITUDE if frequency else 0,
        "yaw_frequency": frequency,
    }
    aside, up, _ = DISK
    probes = [
        {"name": f"{number}", "x": STATION * DIAMETER, "y": y * DIAMETER / 2, "height": HUB_HEIGHT + z * DIAMETER / 2}
        for number, (y, z) in enumerate(zip(aside.tolist(), up.tolist(), strict=True))
    ]
    keys = {
        "terrain": {"shape": "flat"},
        "area": {"centre": [1.75 * DIAMETER, 0], "size": [5.5 * DIAMETER, 2 * DIAMETER]},
        "grid": {
            "spacing": DIAMETER / 2,
            "first_cell": 0.3 * DIAMETER,
            "rotor_cells": ROTOR_CELLS,
            "surroundings": 2 * DIAMETER,
            "top": 2 * HUB_HEIGHT,
        },
        "wind": {"direction": 270, "speed": SPEED, "height": HUB_HEIGHT, "exponent": 0},
        "turbulence": "les",
        "turbines": [turbine],
        "probes": probes,
        "unsteady": {
            "time_step": period / round(period / SAMPLE),
            "spin_up": SPIN_UP,
            "duration": period * round(RECORD / period),
        },
        "output": {"heights": [HUB_HEIGHT]},
    }
    return case(keys, wind__turbulence_intensity=INTENSITY)


def _period(frequency: float) -> float:
    """Return the period or, with no yaw, the length of a batch."""
    return 1 / frequency if frequency else RECORD / BATCHES


def _wake(result: Result, folder: Path, probes: list[pd.DataFrame], frequency: float) -> Wake:
    turbine = result.turbines.iloc[0]
    start, end = (np.array([x * DIAMETER, 0, HUB_HEIGHT]) for x in (BUDGET_START, STATION))
    budget = cylinder_budget(result, start, end, DIAMETER, sections=73)
    assert budget is not None
    dmd, summary = decompose(folder, folder / MODES, "horizontal", None, None)
    pod_share = pd.read_csv(folder / MODES / "pod.csv")["cumulative_share"][1]
    strongest = dmd[dmd["frequency"] > 0].iloc[0]
    return Wake(
        speeds=pd.read_csv(folder / "wakes.csv").set_index("distance")["rotor_equivalent_speed"],
        error=_speed_error(np.array([probe["u"] for probe in probes]), round(RECORD / _period(frequency))),
        power=turbine["power"],
        budget=budget.iloc[-1] * STANDARD_DENSITY / turbine["thrust"],
        modes={
            "Energy in two POD modes": f"{pod_share:.0%}",
            "f* of the strongest dynamic mode": f"{strongest['f_star']:.3f}",
            "Its energy": f"{strongest['energy_share']:.0%}",
            "Its shear stress": f"{summary['stress_share']:.0%}",
        },
    )


def _speed_error(u: Array, periods: int) -> float:
    """Return it from the scatter of the periods' own rotor-equivalent speeds. `u` is [probe, time]."""
    means = u.reshape(len(u), periods, -1).mean(axis=2)
    speeds = np.cbrt(DISK[2] @ means**3) / SPEED
    return float(speeds.std(ddof=1) / np.sqrt(periods))


def _ranking(wakes: dict[float, Wake]) -> Table:
    """Each published comparison holds only if it does so by twice its standard error."""
    pairs = [(PUBLISHED_BEST, PUBLISHED_NEXT), (PUBLISHED_NEXT, FREQUENCIES[0]), (FREQUENCIES[0], PUBLISHED_WORST)]
    rows: dict[str, Row] = {}
    for better, worse in [*pairs, (PUBLISHED_BEST, 0)]:
        lead = wakes[better].speeds[STATION] - wakes[worse].speeds[STATION]
        error = np.hypot(wakes[better].error, wakes[worse].error)
        rows[f"{_label(better)} than {_label(worse)}"] = {
            "By": f"{lead:+.3f} ± {error:.3f}",
            "As published": Score.finding(lead > 2 * error),
        }
    return rows


def _label(frequency: float) -> str:
    return f"f* {frequency}" if frequency else "no yaw"


def _figure(wakes: dict[float, Wake], folders: dict[float, Path]) -> Figure:
    """Each wake's last instant, beside its recovery and the speeds at the station."""
    figure = Figure((11, 8), layout="constrained")
    instants, curves = figure.subfigures(1, 2, squeeze=False)[0]
    recovery, sweep = curves.subplots(2)
    for axes, (frequency, wake) in zip(instants.subplots(len(wakes), sharex=True), wakes.items(), strict=True):
        u = read_snapshots(folders[frequency])["horizontal_u"][-1]
        picture = axes.pcolormesh(u["along"] / DIAMETER, u["across"] / DIAMETER, u.T / SPEED, vmin=0.2, vmax=1.2)
        axes.set(aspect="equal", xlim=(-0.5, 5), ylim=(-1.1, 1.1), ylabel=_label(frequency))
        (line,) = recovery.plot(wake.speeds.loc[:5], label=_label(frequency))
        sweep.errorbar(frequency, wake.speeds[STATION], 2 * wake.error, fmt="o", capsize=3, color=line.get_color())
    axes.set_xlabel("x / D")
    instants.colorbar(picture, ax=instants.axes, label="u / U at the hub's height", shrink=0.5)
    recovery.set(xlabel="x / D", ylabel="Rotor-equivalent speed / U")
    recovery.legend()
    sweep.set(xlabel="f*", ylabel="The same at 4 D, with two standard errors")
    return figure
