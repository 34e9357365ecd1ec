"""What decides a flow, for telling whether a stored one is of the same case."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..results.setting import Setting

SECTIONS = "turbulence", "terrain", "area", "grid", "wind", "atmosphere"  # of the case, that decide the flow
MODEL_SOURCES = "mesh/grid.py", "mesh/metrics.py", "solver/**/*.py"
REMEDY = "Run without --resume, or write to another folder."


class Fingerprint(NamedTuple):
    """Files may have moved, so they are known by what they gave."""

    case: dict[str, Any]
    tables: dict[str, Array]

    @classmethod
    def of(cls, case: dict[str, Any], setting: Setting) -> Self:
        grid = setting.grid
        tables = {
            "grid": np.concatenate([grid.along, grid.across, grid.levels]),
            "elevation": grid.ground,
            "roughness": setting.roughness,
            "forest": np.array(setting.canopy or []),
            "inflow": setting.inflow_speeds,
        }
        if setting.inflow_tkes is not None:
            tables["inflow_tke"] = setting.inflow_tkes
        return cls(case, tables)

    def without_inflow(self) -> Self:
        return self._replace(tables={name: table for name, table in self.tables.items() if "inflow" not in name})

    def require_same(self, stored: "Fingerprint", source: str) -> None:
        """`source` says in words where the stored one is."""
        old = _keys(stored.case)
        new = _keys(self.case)
        differences = [
            f"{key} is {new[key]}, not {old[key]}" for key in new if key in old and _differ(old[key], new[key])
        ]
        if differences:
            raise InputError(f"Cannot resume from {source}, whose case differs: {'; '.join(differences[:3])}. {REMEDY}")
        for name, table in self.tables.items():
            old_table = stored.tables.get(name, table)  # an earlier release stored fewer
            if table.shape != old_table.shape or not np.allclose(table, old_table, rtol=1e-6):
                raise InputError(
                    f"Cannot resume from {source}: its {name} differs; has an input file changed? {REMEDY}"
                )


@cache
def model_digest() -> str:
    """It changes with the solver's source, so that nobody has to remember to raise a version."""
    root = Path(__file__).parents[1]
    digest = hashlib.sha256()
    for pattern in MODEL_SOURCES:
        for path in sorted(root.glob(pattern), key=Path.as_posix):
            digest.update(path.read_text("utf-8").encode())
    return digest.hexdigest()[:16]


def is_of_this_model(summary: dict[str, Any]) -> bool:
    """A field that another version solved may be a start, but not the answer."""
    return summary.get("model") == model_digest()


def _differ(old: Any, new: Any) -> bool:
    """An earlier release had fewer keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        return any(old[key] != new[key] for key in old.keys() & new.keys())
    return bool(old != new)


def _keys(case: dict[str, Any]) -> dict[str, Any]:
    """By their dotted names."""
    keys: dict[str, Any] = {}
    for section in SECTIONS:
        if isinstance(case.get(section), dict):
            keys |= {f"{section}.{key}": value for key, value in case[section].items()}
        else:
            keys[section] = case.get(section)
    keys["atmosphere"] = "given" if isinstance(case.get("atmosphere"), dict) else "none"
    return {key: "a file" if _names_files(value) else value for key, value in keys.items()}


def _names_files(value: Any) -> bool:
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        return any(map(_names_files, value))
    return isinstance(value, str) and Path(value).is_absolute()
