"""What earlier releases stored, brought to today's format as it is opened. No other code knows of those formats.

Version 1 grew from release to release, so a file of that version may lack any of its later parts.
"""

import json
from math import ceil
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..solver.transient.sampling_error import batch_ends
from .fingerprint import checksum
from .summary import FORMAT_VERSION

if TYPE_CHECKING:
    from xarray import Dataset

# Version 1 told a folder's kind by a key that only its summary had, and did not list the files that every run wrote.
KINDS = {"residuals": "run", "sectors": "site", "stress_share": "modes", "spikes": "record"}
FILES = "summary.json", "flow.nc", "flow.vts", "probes.csv", "report.html"
MAPS = "speed direction speed_up inflow_angle turbulence_intensity shear_exponent tke cup_speed"
BASELINE_FILES = "without_turbines/flow.nc", "without_turbines/summary.json"


def require_readable(version: int, path: Path) -> None:
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this Oroshi reads up to {FORMAT_VERSION}. "
            "Install a newer Oroshi."
        )


def upgrade_summary(summary: dict[str, Any]) -> dict[str, Any]:
    """Upgrade the summary.json of a run, a site, modes or a sonic's record."""
    if summary["format_version"] >= 2:
        return summary
    kind = next(kind for key, kind in KINDS.items() if key in summary)
    summary = summary | {"kind": kind, "format_version": 2}
    if kind != "run":
        return summary
    maps = [f"{name}_{height:.10g}m.tif" for height in summary["case"]["output"]["heights"] for name in MAPS.split()]
    turbines = [{"yaw_loss": None if row["yaw"] else 0.0} | row for row in summary.get("turbines", [])]
    files = [*FILES, *maps, *summary.get("more_files", []), *(BASELINE_FILES if turbines else ())]
    lacking = {"model": "", "problem": {}, "converged_up_to": 0, "files": files}
    return lacking | summary | {"case": _upgrade_case(summary["case"]), "turbines": turbines}


def upgrade_site_maps(data: "Dataset") -> "Dataset":
    """Upgrade a site.nc. At first it did not tell the even nodes from the hubs that lie among them."""

    def nodes(axis: Array) -> Array:
        remainders = axis % np.diff(axis).max()
        kinds, counts = np.unique(remainders, return_counts=True)
        return axis[remainders == kinds[counts.argmax()]]

    return (
        data
        if "easting" in data
        else data.assign_coords(easting=nodes(data["x"].values), northing=nodes(data["y"].values))
    )


def upgrade_flow(data: "Dataset", path: Path) -> "Dataset":
    """Upgrade the content of a flow.nc."""
    require_readable(data.attrs["format_version"], path)
    if data.attrs["format_version"] >= 2:
        return data
    if "inflow_tke" not in data:  # the inlet's cells have it
        tkes = np.interp(data["inflow_height"], data["level"], data["tke"][0].mean("across"))
        data = data.assign(inflow_tke=("inflow_height", tkes))
    nodes = np.concatenate([data["along_node"], data["across_node"], data["level_node"]])
    problem = _checksums(nodes=nodes, elevation=data["z_node"][..., 0], roughness=data["roughness"])
    summary = upgrade_summary(json.loads(data.attrs["summary"])) | {"problem": problem}
    return data.assign_attrs(format_version=2, summary=json.dumps(summary))


def upgrade_checkpoint(header: dict[str, Any], tables: dict[str, Array]) -> tuple[dict[str, Any], dict[str, Array]]:
    """Upgrade a checkpoint's header.json, and the tables that it lists."""
    if header["format_version"] >= 2:
        return header, tables
    problem = _checksums(nodes=tables["grid"], elevation=tables["elevation"], roughness=tables["roughness"])
    if "probe_places" in tables:
        problem |= _checksums(probes=tables["probe_places"])
    if "log" in tables and header["case"]["turbulence"] not in ("les", "des"):  # it had no column of seconds
        tables = {"probe_velocities": np.empty(0)} | tables | {"log": np.pad(tables["log"], [(0, 0), (0, 1)])}
    if "log" in tables:  # its record could not be lengthened, so the case gave its batches and its snapshots
        unsteady = header["case"]["unsteady"]
        recorded = round(unsteady["duration"] / unsteady["time_step"])
        every = ceil(recorded / unsteady["snapshots"])
        tables |= {"snapshot_plan": np.array([every, recorded // every]), "batch_ends": np.array(batch_ends(recorded))}
    return header | {"model": "", "problem": problem, "case": _upgrade_case(header["case"])}, tables


def _upgrade_case(case: dict[str, Any]) -> dict[str, Any]:
    """Give a solved case the keys whose absence did not mean today's default."""
    grid = case["grid"] | {"edge_spacing": case["grid"].get("edge_spacing") or case["grid"]["spacing"]}
    if case.get("turbulence") in ("les", "des"):
        grid["eddy_depth"] = 0.0
    air = case.get("atmosphere")
    if not isinstance(air, dict):
        return case | {"grid": grid, "atmosphere": "none"}
    stratification = {key: air.get(key) or 0.0 for key in ("buoyancy_frequency", "inversion_height")}
    return case | {"grid": grid, "atmosphere": air | stratification}


def _checksums(**parts: Any) -> dict[str, float]:
    return {name: checksum(np.asarray(part)) for name, part in parts.items()}
