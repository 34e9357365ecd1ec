"""A summer of anemometers 3 m above Big Southern Butte (Butler et al. 2015), in the hours with 6 m/s or more.

Speeds are over the mean of two sensors on the plain. Nine in ten of those hours are by day.
"""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..arrays import Array
from .harness import Harness, case
from .linear import LINEAR, Linear, Model
from .scores import Score, Tables, across

DEM = "butte/big_butte.tif"
SENSORS = "butte_sensors/sensors.csv"
RATIOS = "butte_sensors/ratios.csv"
FILES = DEM, SENSORS, RATIOS
SECTORS = 210, 0
REFERENCES = "R2", "R5"
HEIGHT = 3.0
AIRS = "neutral", "unstable"


def validate(harness: Harness) -> Tables:
    sensors = {sector: read_sensors(harness, sector) for sector in SECTORS}
    setups = product(AIRS, SECTORS)
    results = harness.solve({key: case(summer_case(harness, sensors[key[1]]), atmosphere=key[0]) for key in setups})
    errors = {air: [errors_of(results[air, sector], sensors[sector]) for sector in SECTORS] for air in AIRS}
    errors[LINEAR] = [errors_of(Linear(results[AIRS[0], sector]), sensors[sector]) for sector in SECTORS]
    harness.save(_figure(errors, sensors), "butte_sensors")

    rows = {}
    for name, by_sector in errors.items():
        means = [abs(each).mean() for each in by_sector]
        rows[name] = across((f"From {sector}°" for sector in SECTORS), means, ".1%")
        rows[name]["Mean"] = Score.at_most(float(np.mean(means)), 0.2, ".0%", is_scored=name == AIRS[0])
    return {"Error in speed": rows}


def read_sensors(harness: Harness, sector: int) -> pd.DataFrame:
    ratios = pd.read_csv(harness.file(RATIOS)).query(f"sector == {sector}")
    return ratios.merge(pd.read_csv(harness.file(SENSORS))[["sensor", "x", "y"]]).assign(height=HEIGHT)


def summer_case(harness: Harness, sensors: pd.DataFrame) -> dict[str, Any]:
    speed, direction = sensors[["reference_speed", "reference_direction"]].iloc[0]
    return {
        "terrain": {"dem": harness.file(DEM), "roughness": 0.01},
        "area": {"centre": [335900, 4806900], "size": 5000},
        "wind": {"direction": direction, "speed": speed, "height": HEIGHT},
    }


def errors_of(model: Model, sensors: pd.DataFrame) -> Array:
    """Return the errors at all but the references."""
    speeds = model.sample(sensors["x"], sensors["y"], HEIGHT)["cup_speed"].to_numpy()
    is_reference = sensors["sensor"].isin(REFERENCES).to_numpy()
    return (speeds / np.mean(speeds[is_reference]) - sensors["ratio"].to_numpy())[~is_reference]


def _figure(errors: dict[str, list[Array]], sensors: dict[int, pd.DataFrame]) -> Figure:
    figure = Figure((9, 4.4), layout="constrained")
    panels = figure.subplots(1, len(SECTORS), sharex=True, sharey=True)
    for number, (axes, (sector, table)) in enumerate(zip(panels, sensors.items(), strict=True)):
        measured = table["ratio"][~table["sensor"].isin(REFERENCES)]
        axes.axline((1, 1), slope=1, color="0.6", lw=1)
        for name, by_sector in errors.items():
            axes.plot(measured, measured + by_sector[number], "x" if name == LINEAR else "o", ms=4, label=name)
        axes.set(title=f"From {sector} degrees", xlabel="Measured speed, over the plain's")
    panels[0].set_ylabel("Solved")
    panels[0].legend()
    return figure
