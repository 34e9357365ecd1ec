"""The benchmarks' cases. Those on real terrain need the validation data."""

import argparse
import os
from pathlib import Path
from typing import Any

from oroshi.cases.schema import Case
from oroshi.validation import askervein, openfoam, sweep
from oroshi.validation.harness import case

HILL = openfoam.CASE


def add_data_option(parser: argparse.ArgumentParser) -> None:
    default = os.environ.get("OROSHI_DATA")
    parser.add_argument(
        "--data",
        type=lambda name: Path(name).absolute(),
        default=default,
        required=not default,
        help="the validation data, which docs/validation/data.md lays out",
    )


def mountains(data: Path, size: float, **overrides: Any) -> Case:
    """A square of the White Mountains, New Hampshire, about Mount Washington, at 50 m."""
    keys = {
        "terrain": {"dem": data / sweep.WHITE_MOUNTAINS, "roughness": 0.3},
        "area": {"centre": [-71.30, 44.27], "size": size},
        "grid": {"spacing": 50},
        "wind": {"direction": 270, "speed": 10, "height": 80},
        "turbulence": "standard",
    }
    return case(keys, **overrides)


def butte(data: Path, **overrides: Any) -> Case:
    keys = {
        "terrain": {"dem": data / sweep.BUTTE, "roughness": 0.01},
        "area": {"centre": [336230, 4806830], "size": 4000},
        "grid": {"spacing": 100, "first_cell": 2},
        "wind": {"direction": 222, "speed": 8.3, "height": 3},
    }
    return case(keys, **overrides)


def race_cases(data: Path) -> dict[str, Case]:
    askervein_keys = {
        "terrain": {"dem": data / askervein.DEM, "roughness": 0.03},
        "area": {"centre": [50, -120], "size": 760},
        "grid": {"spacing": 20, "first_cell": 1},
        "wind": {"direction": 210, "speed": 8.9, "height": 10},
    }
    return {
        "Hill, coarse": case(HILL, grid__spacing=7.5),
        "Hill, fine": case(HILL, grid__spacing=2.2),
        "Askervein": case(askervein_keys, turbulence="standard"),
        "Butte": butte(data, turbulence="standard"),
    }
