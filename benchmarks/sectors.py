"""Times `oroshi site` on twelve sectors of a 5 km area at 50 m, with every other key at its default.

It then adds five turbines and runs the site again, which solves nothing.
"""

import argparse
import json
import tempfile
from itertools import product
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import oroshi
from beside import add_beside_option, versions
from measure import DEPTH, distance
from oroshi.arrays import Array
from oroshi.validation import perdigao, sweep
from oroshi.validation.harness import case
from processes import process_seconds, run
from sites import add_data_option

CLOSER = 5e-4  # a tenth of a site's default tolerance
HEADER = (
    "| Terrain | Cells in a sector | Iterations: least, median, most | Extra directions | Seconds "
    "| Again, with five turbines |\n|---|---|---|---|---|---|"
)


def site_keys(dem: str, roughness: float, x: float, y: float) -> dict[str, Any]:
    return {
        "terrain": {"dem": dem, "roughness": roughness},
        "area": {"centre": [x, y], "size": 5000},
        "grid": {"spacing": 50},
        "site": {"masts": [{"name": "M", "x": x, "y": y, "height": 80, "climate": "builtin:synthetic"}]},
    }


def five_turbines(keys: dict[str, Any]) -> list[dict[str, Any]]:
    x, y = keys["area"]["centre"]
    step = 0.005 if abs(x) < 180 else 450  # degrees or metres
    common = {"y": y, "hub_height": 80, "diameter": 100, "curve": "builtin:generic"}
    return [common | {"name": f"T{number}", "x": x + (number - 3) * step} for number in range(1, 6)]


def table_row(name: str, keys: dict[str, Any], settings: list[str], version: dict[str, str], folder: Path) -> str:
    file = folder / "case.yaml"
    command = "-m", "oroshi", "site", str(file), "-o", str(folder / "out"), "--threads", "2", *settings
    file.write_text(json.dumps(keys))
    first = process_seconds(*command, **version)
    file.write_text(json.dumps(keys | {"turbines": five_turbines(keys)}))
    again = process_seconds(*command, **version)
    summary = json.loads((folder / "out" / "summary.json").read_text())
    sectors = summary["sectors"]
    verdict = "" if summary["converged"] else " (NOT all converged)"
    extra = len(summary.get("extra_directions", []))
    cells = [sector["cells"] for sector in sectors]
    iterations = [sector["iterations"] for sector in sectors]
    return (
        f"| {name}{verdict} | {min(cells) / 1e6:.1f} to {max(cells) / 1e6:.1f} million "
        f"| {min(iterations)}, {median(iterations):.0f}, {max(iterations)} | {extra} | {first:.0f} | {again:.1f} |"
    )


def largest_error(folder: Path, settings: list[str]) -> float:
    """Return the largest error of any sector's velocity in the area below 200 m, over the mean speed there.

    It solves each one further.
    """
    velocities = {sector: _velocity(sector) for sector in (folder / "out" / "sectors").iterdir()}
    command = "-m", "oroshi", "site", str(folder / "case.yaml"), "-o", str(folder / "out"), "--threads", "2"
    process_seconds(*command, *settings, "--set", f"solver.tolerance={CLOSER}")
    return max(distance(velocity, _velocity(sector)) for sector, velocity in velocities.items())


def _velocity(sector: Path) -> Array:
    result = oroshi.open_result(sector)
    grid = result.setting.grid
    measured = grid.columns_in(result.setting.area)[..., None] & (grid.cell_heights() < DEPTH)
    return np.stack([result.fields[name][:][measured] for name in "uvw"], axis=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_option(parser)
    parser.add_argument("names", nargs="*", default=["butte", "perdigao"], help="jacksboro, butte, perdigao")
    add_beside_option(parser)
    parser.add_argument("--error", action="store_true", help="find the error that the default tolerance leaves")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="as for oroshi site")
    parser.add_argument("--set-beside", action="append", default=[], metavar="KEY=VALUE", help="for that commit alone")
    arguments = parser.parse_args()
    sites = {
        "jacksboro": site_keys("builtin:jacksboro", roughness=0.3, x=-84.2308, y=36.4850),
        "butte": site_keys(str(arguments.data / sweep.BUTTE), roughness=0.01, x=336230, y=4806830),
        "perdigao": site_keys(str(arguments.data / perdigao.DEM), roughness=0.3, x=608200, y=4396400),
    }
    print(HEADER)
    for name, (label, version) in product(arguments.names, versions(arguments.beside).items()):
        settings = [f"--set={each}" for each in arguments.set + (arguments.set_beside if version else [])]
        run(
            case("jacksboro", grid__spacing=100, atmosphere={"buoyancy_frequency": 0.005}), **version
        )  # it fills the cache
        with tempfile.TemporaryDirectory() as folder:
            print(table_row(f"{name}, {label}", sites[name], settings, version, Path(folder)), flush=True)
            if arguments.error and not version:
                print(f"The largest error left in a sector: {largest_error(Path(folder), settings):.2%}", flush=True)


if __name__ == "__main__":
    main()
