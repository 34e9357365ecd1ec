"""Whether a site solves enough directions by default: the built-in farm, against the same with one every 5 degrees."""

import shutil

import numpy as np

from .harness import Harness, case
from .scores import Score, Tables, all_within, listing

FINE_SECTORS = 72


def validate(harness: Harness) -> Tables:
    default = harness.assess(case("farm"), "farm")
    for flow in default.solved:  # the finer site keeps those that are of its own case
        copy = harness.runs / "farm-72" / "sectors" / flow.folder.partition("/")[2]
        if flow.direction % (360 / FINE_SECTORS) == 0 and not copy.exists():
            shutil.copytree(harness.runs / "farm" / flow.folder, copy)
    reference = harness.assess(case("farm", site__sectors=FINE_SECTORS), "farm-72")
    errors = default.turbines["mean_speed"] / reference.turbines["mean_speed"] - 1
    asks_for_more = any("solved directions" in warning for warning in default.warnings)
    swings = np.array([not flow.converged for flow in default.solved])
    return {
        "Error against 72 directions": {"Mean speed": all_within(default.turbines["name"], errors, 0.01)},
        "By default": listing(
            {
                "Directions that are solved": f"{len(default.site.compass.solved)}",
                "The site asks for no more": Score.expected(not asks_for_more),
                "Flows with no steady state": Score.varying(f"{swings.sum()} of {len(swings)}"),
                "Their share of the time": Score.varying(default.network.frequency @ swings, ".1%"),
            }
        ),
    }
