"""Which of a layout's turbines have blades, and the reading of those."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ..cases.frames import folder_of
from ..errors import InputError, suggestion
from ..results.points import read_places
from ..terrain.crs import Coordinates
from . import MODELS
from .blades.machine import LIMITS, Machine, MachineKeys
from .layout import Layout, beside

FILES = ["blade", "polars"]

Keys = Mapping[str, Any]  # of one turbine: its model, its FILES, and the numbers in LIMITS


def machine_columns(path: Path, coordinates: Coordinates) -> list[Keys]:
    """Read the keys for blades in each row of a layout's table.

    Many a layout has a column for the maker's model, or for a range of rotor speeds. So a model counts only if it is
    one of ours or has a blade beside it, and the numbers are read only if some model counts.
    """
    texts = ["model", *FILES]
    table = read_places(path, "turbines", coordinates, [], texts, optional=["name", *texts]).table
    models = table["model"].str.lower().str.replace(r"[ -]", "_", regex=True).str.replace("disc", "disk")
    has_blade_file = table["blade"].str.contains(r"\.[^\W\d]|^builtin:")
    models = models.where(models.isin(MODELS) | (has_blade_file & (models != "")), "disk")
    if (models != "disk").any():
        table = read_places(
            path, "turbines", coordinates, list(LIMITS), texts, optional=["name", *texts, *LIMITS]
        ).table
    blades = [
        beside(folder_of(path), name) if name else None
        for name in table["blade"].where(has_blade_file | (models != "disk"), "")
    ]
    polars = [
        [beside(folder_of(path), name.strip()) for name in re.findall(r"[^;,|]+", cell)] for cell in table["polars"]
    ]
    return list(table.assign(model=models, blade=blades, polars=polars).to_dict("records"))


def with_machines(layout: Layout, keys_of_each: list[Keys]) -> Layout:
    """Turbines with the same keys share one reading."""
    machines = {}
    known: dict[MachineKeys, Machine] = {}
    warnings = list(layout.warnings)
    for number, (turbine, keys) in enumerate(zip(layout.table.itertuples(), keys_of_each, strict=True)):
        source = f"{layout.source}: '{turbine.name}'"
        if keys["model"] != "disk":
            machine_keys = _machine_keys(keys, turbine.diameter, source)
            if machine_keys not in known:
                known[machine_keys] = Machine.read(machine_keys, source)
            machines[number] = known[machine_keys]
        elif keys["blade"] and len(warnings) == len(layout.warnings):
            warnings.append(
                f"'{turbine.name}' is a plain disk, so its blade is not used. Give it model: rotating_disk."
            )
    files = [*layout.files, *(file for machine in known.values() for file in machine.files)]
    taken = [*layout.taken, *dict.fromkeys(machine.taken for machine in known.values())]
    return replace(layout, machines=machines, files=list(dict.fromkeys(files)), taken=taken, warnings=warnings)


def _machine_keys(keys: Keys, diameter: float, source: str) -> MachineKeys:
    model = keys["model"]
    if model not in MODELS:
        raise InputError(f"{source} has the model '{model}'. {suggestion(model, MODELS)}")
    if not keys["blade"]:
        raise InputError(f"{source} has the model {model}, but no blade. Give a blade's file, or builtin:generic.")
    numbers = tuple((key, float(keys[key])) for key in LIMITS if pd.notna(keys[key]))
    return MachineKeys(model, diameter, keys["blade"], tuple(keys["polars"]), numbers)
