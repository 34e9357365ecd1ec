"""What a farm costs once its site is solved: the whole assessment, its output in time, and a layout on trial."""

import argparse
import json
import tempfile
from itertools import product
from pathlib import Path
from statistics import median
from timeit import repeat

import oroshi
import pandas as pd
from oroshi.validation import long_term
from processes import process_seconds
from sites import add_data_option

ROWS = product(range(746_000, 750_400, 450), range(4_039_250, 4_043_650, 450))
LAYOUT = pd.DataFrame(ROWS, columns=["x", "y"]).assign(hub_height=90, diameter=100, curve="builtin:generic")


def site_keys(data: Path) -> dict[str, object]:
    """The flow is coarse, since only what follows it is timed. The mast is from another place."""
    columns = {"speed": "R80721_speed", "direction": "R80721_direction"}
    mast = {
        "name": "M",
        "x": 748_073,
        "y": 4_041_310,
        "height": 80,
        "climate": str(data / long_term.SCADA),
        "columns": columns,
    }
    return {
        "terrain": {"dem": "builtin:jacksboro", "roughness": 0.1},
        "area": {"centre": [-84.2308, 36.4850], "size": 5000},
        "grid": {"spacing": 250, "first_cell": 5, "vertical_growth": 1.3},
        "site": {"masts": [mast], "long_term": str(data / long_term.ERA5)},
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_option(parser)
    data = parser.parse_args().data
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "case.yaml").write_text(json.dumps(site_keys(data)))
        site = "-m", "oroshi", "site", str(folder / "case.yaml"), "-o", str(folder / "out")
        process_seconds(*site)
        print("| With the flows solved, and 21 years of hours | Seconds |\n|---|---|")
        print(f"| No turbines | {process_seconds(*site):.0f} |", flush=True)
        for count in 100, 50, 20:
            LAYOUT[:count].to_csv(folder / "layout.csv", index=False)
            seconds = process_seconds(*site, "--set", f"turbines={folder / 'layout.csv'}")
            print(f"| {count} turbines | {seconds:.0f} |", flush=True)
        time_a_trial(folder / "out", LAYOUT[:20])


def time_a_trial(folder: Path, layout: pd.DataFrame) -> None:
    site = oroshi.open_site(folder)
    first, *later = repeat(lambda: site.energy(layout), number=1, repeat=10)
    flows = len(site.summary["sectors"] + site.summary["extra_directions"])
    print(f"| A trial of {len(layout)} in {flows} flows: first; median | {first:.1f}; {median(later):.2f} |")
    quick = site.energy(layout)["net_energy_mwh"]
    whole = site.turbines["net_energy_mwh"]
    print(f"It misses the farm's net energy by {quick.sum() / whole.sum() - 1:+.2%},", end=" ")
    print(f"and a turbine's by at most {abs(quick / whole - 1).max():.2%}.")


if __name__ == "__main__":
    main()
