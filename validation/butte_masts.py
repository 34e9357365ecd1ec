"""The Butte's anemometers as masts: each one's mean speed over a summer, from three of the others.

This tests how masts are weighted, and whether the stated uncertainty covers the real errors.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array
from ..siting.climate.network import MastNetwork
from ..siting.energy.uncertainty import MEASUREMENT
from ..siting.findings import Findings
from . import butte
from .harness import Harness, case
from .scores import Row, Score, Tables

SPEEDS = "butte_sensors/speed.csv"
DIRECTIONS = "butte_sensors/direction.csv"
FILES = butte.DEM, butte.SENSORS, SPEEDS, DIRECTIONS
FEWEST_RECORDS = 1900
MOST_ZEROS = 0.03  # of a sensor's records
MASTS = 3  # that predict each sensor
DRAWS = 20  # of those, for each sensor


class Miss(NamedTuple):
    """The first two are errors in ln U."""

    by_likeness: float
    by_distance: float  # with each mast over the square of its distance
    sigma: float


def validate(harness: Harness) -> Tables:
    findings = harness.assess(case(masts_case(harness)), "butte_masts")
    sensors = findings.measured.spots
    nearest = np.argsort(sensors.distances_to(sensors))[:, 1:]
    random = np.random.default_rng(0)
    choices = {
        "Three at random": [
            (n, random.choice(others, MASTS, replace=False)) for n, others in enumerate(nearest) for _ in range(DRAWS)
        ],
        "The nearest three": list(enumerate(nearest[:, :MASTS])),
    }
    rows: dict[str, Row] = {}
    for words, pairs in choices.items():
        errors, by_distance, sigmas = np.transpose([_predicted(findings, *pair) for pair in pairs])
        ours, theirs = (abs(np.expm1(each)).mean() for each in (errors, by_distance))
        rows[words] = {
            "Mean error in speed": Score.at_most(ours, theirs),
            "If weighted by distance alone": f"{theirs:.1%}",
            "Within one sigma": Score.coverage(errors, sigmas),
        }
    return {"Masts": rows}


def _predicted(findings: Findings, target: int, sources: Array) -> Miss:
    """Predict it as a site that had only those masts would."""
    everyone = findings.measured
    spot = everyone.spots.at(np.array([target]))
    masts = everyone.spots.at(sources)
    network = MastNetwork([everyone.masts[number] for number in sources], masts.points, np.ones(MASTS))
    misses = np.log1p(findings.cross_prediction["speed_error_percent"].to_numpy() / 100).reshape(
        -1, len(everyone.masts)
    )
    error = replace(findings.evidence.flow_error, scale=1.0)
    error = error.tested_by(masts, misses[np.ix_(sources, sources)], MEASUREMENT / 100)
    return Miss(
        by_likeness=np.log(network.predict(*spot).mean_speed / everyone.masts[target].climate.mean_speed).item(),
        by_distance=np.log(np.average(np.exp(misses[sources, target]), weights=spot.distances_to(masts)[0] ** -2)),
        sigma=np.sqrt(error.variance(masts, network.shares(spot), spot).sum()),
    )


def masts_case(harness: Harness) -> dict[str, Any]:
    """The sensors that worked all summer, in the hours that they share."""
    speeds, directions = (pd.read_csv(harness.file(name), index_col="time") for name in (SPEEDS, DIRECTIONS))
    places = pd.read_csv(harness.file(butte.SENSORS), index_col="sensor")
    has_worked = (speeds.count() >= FEWEST_RECORDS) & ((speeds == 0).sum() < MOST_ZEROS * speeds.count())
    speeds = speeds.loc[:, has_worked].dropna()
    masts = []
    for name in speeds:
        path = harness.scratch / f"{name}.csv"
        pd.DataFrame({"speed": speeds[name], "direction": directions[name]}).loc[speeds.index].to_csv(path)
        x, y = places.loc[name, ["x", "y"]]
        masts.append({"name": name, "x": x, "y": y, "height": butte.HEIGHT, "climate": path})
    return {
        "terrain": {"dem": harness.file(butte.DEM), "roughness": 0.01},
        "area": {"centre": [336200, 4807650], "size": [5000, 4600]},
        "grid": {"spacing": 75},
        "atmosphere": "neutral",
        "site": {"masts": masts, "extra_directions": 12},
    }
