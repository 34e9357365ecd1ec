"""Pin a release: store folders that it wrote, and list its public surface.

    python tests/promises/pin_release.py CHECKOUT tests/promises/version_3

CHECKOUT is a checkout of the release. First put cases that use what is new in it into version_3/cases, and list them
in the tables below. The tests find every version_* folder. Never pin an earlier release again with later code.
"""

import argparse
import contextlib
import importlib
import os
import re
import shutil
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from ruamel.yaml import YAML

STORED_RUNS = "hill", "nest", "eddies"
NEVER_READ_BACK = "report.html", "flow.vts"

# They run beside the stored folders, and between them write every kind of file that is new.
WRITING_COMMANDS = [
    "oroshi run cases/hill.yaml --threads 1",
    "oroshi run cases/nest.yaml --threads 1",
    "oroshi run cases/eddies.yaml --threads 1",
    "oroshi site cases/site.yaml --threads 1",
]

# Words and short forms that the manual allows, and that the schema does not list as choices.
SPELLINGS = {
    "terrain.dem": ["builtin:jacksboro", ["west.tif", "east.tif"]],
    "terrain.shape": ["flat"],
    "terrain.crs": ["local", "EPSG:32612"],
    "terrain.horizontal_unit": ["m", "meters", "ft"],
    "terrain.vertical_unit": ["m", "meters", "ft"],
    "terrain.fill": [0],
    "terrain.roughness": [0.03, "z0.tif", ["west.tif", "east.tif"]],
    "terrain.land_cover": ["worldcover", "corine", "classes.csv"],
    "terrain.forest.height": [18, "canopy.tif"],
    "area.centre": [[0, 0], {"latitude": 43.4, "longitude": -113.02}],
    "area.size": [4000, [4000, 2000]],
    "wind.direction": [-90, "N", "SW", "WNW"],
    "atmosphere": ["stable", "none"],
    "site.neighbours": ["others.csv"],
    "site.wakes": ["park2"],
    "site.suitability": ["IIA", "IA+,T"],
    "site.long_term": ["era5.nc", ["2020.nc", "2021.nc"]],
    "probes": ["masts.csv"],
    "turbines": ["layout.csv"],
    "turbines.curve": ["builtin:generic"],
    "site.masts.climate": ["builtin:synthetic"],
    "output.heights": [80, [10, 80]],
}

# Of the objects that the API returns, only the members in the manual are public.
DOCUMENTED_MEMBERS = {
    "Result": [
        *("converged", "warnings", "summary", "credits", "turbines", "probes", "wakes", "budget", "turbine_series"),
        *("series", "sample", "to_xarray", "maps", "plot", "to_pyvista", "save"),
    ],
    "Snapshots": ["__init__", "pod", "dmd", "integral_length"],
    "Snapshots.pod()": ["energy_shares", "modes", "coefficients"],
    "Snapshots.dmd()": [
        *("frequencies", "growth_rates", "energy_shares", "eigenvalues", "modes", "dynamics"),
        *("reconstruct", "stress_share"),
    ],
    "assess_site()": [
        *("converged", "warnings", "summary", "resource", "turbines", "masts", "cross_prediction", "stability"),
        *("suitability", "turbulence", "directions", "calibration"),
        *("sample", "series", "energy", "plot"),
    ],
}

HEADER = """\
# What this release offered its users. Later code may add to it, and must keep all of it.
# Written by pin_release.py; do not edit. In NetCDF files, :name is a global attribute.
"""


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("checkout", type=Path, help="of the release")
    parser.add_argument("version", type=Path, help="the folder to fill, which holds cases/")
    arguments = parser.parse_args()
    checkout = arguments.checkout.resolve()
    version = arguments.version.resolve()

    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name).resolve()
        surface = import_release(checkout, scratch)

        stored = scratch / "stored"
        shutil.copytree(version / "cases", stored / "cases")
        write_inputs(stored)
        write_results(surface, stored)
        require_no_paths(stored, [scratch, checkout, version, Path.home(), Path(sys.prefix)])
        pack(stored, version, version / surface.ARCHIVE)

        def fresh_folder():
            return surface.unpack(version, Path(tempfile.mkdtemp(dir=scratch)))

        write_yaml(list_surface(surface, fresh_folder), version / surface.SURFACE)


def import_release(checkout, scratch):
    """Make `oroshi` the release, here and in child processes. Returns public_surface, which then describes it."""
    (scratch / "oroshi").symlink_to(checkout)
    sys.path[:0] = [str(scratch), str(Path(__file__).parents[1] / "support")]
    os.environ["PYTHONPATH"] = str(scratch)
    surface = importlib.import_module("public_surface")
    if Path(surface.oroshi.__file__).resolve().parent != checkout:
        sys.exit(f"{checkout} is not a checkout of Oroshi.")
    return surface


def write_inputs(folder):
    """A mast with two cups, and a reference that is longer. Both are synthetic."""
    from wind_series import weather

    wind = weather(3 * 8760)
    hour = np.arange(len(wind)) % 24
    shear = np.where((hour < 6) | (hour > 18), 0.3, 0.12)
    times = pd.date_range("2000-01-01", periods=len(wind), freq="h")
    reference = pd.DataFrame(
        {"time": times, "speed": wind["speed"].to_numpy(), "direction": wind["direction"].to_numpy()}
    )
    mast = reference.rename(columns={"speed": "speed_60m", "direction": "direction_60m"})
    mast["speed_60m"] *= 1.2
    mast["speed_40m"] = mast["speed_60m"] * (40 / 60) ** shear
    (folder / "inputs").mkdir()
    reference.to_csv(folder / "inputs/reference.csv", index=False, float_format="%.1f")
    mast[-8760:].to_csv(folder / "inputs/mast.csv", index=False, float_format="%.2f")


def write_results(surface, folder):
    oroshi = surface.oroshi
    with contextlib.chdir(folder):
        for name in STORED_RUNS:
            oroshi.run(with_relative_paths(oroshi.load_case(f"cases/{name}.yaml")), name, threads=1)
        site = oroshi.assess_site(with_relative_paths(oroshi.load_case("cases/site.yaml")), "site", threads=1)
        site.sample(x=[-50, 60], y=[0, 30], height=[50, 100]).to_csv("site_samples.csv", index=False)

    for case, name, iteration in ("hill", "checkpoint", 20), ("eddies", "march_checkpoint", 100):
        line = f"oroshi run cases/{case}.yaml -o {name} --threads 1"
        surface.stop_at_checkpoint(line, folder, iteration, name=f"{name}.npz")
        if (folder / name / "summary.json").exists():
            sys.exit("The run ended before it could be stopped. Try again.")

    for name in NEVER_READ_BACK:
        for path in list(folder.rglob(name)):
            path.unlink()


def with_relative_paths(value):
    """load_case makes every path absolute, and a result would keep it."""
    if isinstance(value, Path) and value.is_absolute():
        return value.relative_to(Path.cwd())
    if isinstance(value, list):
        return [with_relative_paths(item) for item in value]
    if hasattr(value, "model_fields_set"):
        return value.model_copy(
            update={key: with_relative_paths(getattr(value, key)) for key in value.model_fields_set}
        )
    return value


def require_no_paths(folder, private_paths):
    """NetCDF attributes and a checkpoint's header are not compressed, so a search of the bytes covers them."""
    for file in filter(Path.is_file, folder.rglob("*")):
        content = file.read_bytes()
        for path in private_paths:
            if os.fsencode(path) in content:
                sys.exit(f"{file.relative_to(folder)} holds the path {path}.")


def pack(folder, version, target):
    def anonymous(member):
        member.uid = member.gid = member.mtime = 0
        member.uname = member.gname = ""
        return member

    with tarfile.open(target, "w:xz", preset=9) as archive:
        for file in sorted(filter(Path.is_file, folder.rglob("*"))):
            name = file.relative_to(folder)
            if not (version / name).exists():
                archive.add(file, name.as_posix(), filter=anonymous)


def list_surface(surface, fresh_folder):
    folder = fresh_folder()
    keys = surface.case_keys()
    values = {key: choices + SPELLINGS.get(key, []) for key, choices in keys.items() if choices or key in SPELLINGS}

    python = {}
    for name in [*surface.oroshi.__all__, *DOCUMENTED_MEMBERS]:
        python[name] = surface.python_name(name, folder)
        if name in DOCUMENTED_MEMBERS:
            python[name] = [fact for fact in python[name] if fact.split(":")[0] in DOCUMENTED_MEMBERS[name]]

    return {
        "commands": surface.commands(),
        "validations": list(importlib.import_module("oroshi.validation.suite").VALIDATIONS),
        "built-in cases": names_in_help(surface.succeed("oroshi init --help", folder), r"examples are (.*?)\."),
        "exit statuses": {},
        "case keys": list(keys),
        "case values": values,
        "python": python,
        "files": {line: surface.files_written(line, fresh_folder()) for line in WRITING_COMMANDS},
    }


def names_in_help(text, pattern):
    listing = re.search(pattern, " ".join(text.split()))[1]
    return re.split(", | or | and ", listing)


def write_yaml(lists, target):
    yaml = YAML(typ="safe", pure=True)
    yaml.default_flow_style = False
    yaml.sort_base_mapping_type_on_output = False
    yaml.representer.ignore_aliases = lambda _: True
    yaml.width = 1000
    with target.open("w", encoding="utf-8") as file:
        file.write(HEADER)
        yaml.dump(lists, file)


if __name__ == "__main__":
    main()
