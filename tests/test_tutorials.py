"""The tutorials run as they are written. `make test-wheel` runs them from a wheel, with only the extras that they name.

Each test's name says which extra it needs. $USERS_PYTHON is that install's Python; by default, it is this one.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from launchers import ENVIRONMENT, needs_mpich
from mirrors import copernicus_tile, worldcover_tile
from scipy.spatial.distance import pdist

pytestmark = pytest.mark.slow

PYTHON = os.environ.get("USERS_PYTHON", sys.executable)
DOCS = Path(__file__).parents[1] / "docs"


def as_a_user(folder, *arguments):
    environment = ENVIRONMENT | {"MPLBACKEND": "agg", "OROSHI_TILES": str(folder / "mirror")}
    done = subprocess.run([PYTHON, *arguments], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def follow(page, folder, settings=""):
    as_a_user(folder, Path(__file__).parent / "support/follow.py", DOCS / page, *settings.split())


@pytest.mark.parametrize(
    ("page", "settings"),
    [
        ("tutorials/first-hill.md", ""),
        ("tutorials/cliff.md", ""),
        ("tutorials/wakes.md", "grid.rotor_cells=4"),
        ("python.md", ""),
    ],
)
def test_with_no_extra(page, settings, tmp_path):
    follow(page, tmp_path, settings)


def test_with_no_extra_points_come_from_a_layer_and_a_workbook(tmp_path):
    point = {"type": "Point", "coordinates": [-84.2308, 36.4850]}
    feature = {"type": "Feature", "geometry": point, "properties": {"name": "A", "height": 50}}
    (tmp_path / "probes.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    pd.DataFrame([{"name": "A", "lon": -84.2308, "lat": 36.485, "height": 50}]).to_excel(tmp_path / "probes.xlsx")
    for name in "probes.geojson", "probes.xlsx":
        as_a_user(tmp_path, "-m", "oroshi", "check", "jacksboro", "--set", f"probes={name}")


@needs_mpich
def test_with_the_mpi_extra(tmp_path):
    follow("tutorials/cluster.md", tmp_path, "grid.spacing=20")


def test_with_the_wakes_extra(tmp_path):
    """From coordinates to P90, on a SYNTHETIC mirror, with a coarse grid and four sectors."""

    def butte(longitude, latitude):
        return 1550 + 200 * np.exp(-((longitude + 113.024) ** 2 + (latitude - 43.396) ** 2) / 0.015**2)

    for name, west in ("N43_00_W114", -114), ("N43_00_W113", -113):
        copernicus_tile(tmp_path / "mirror", name, west, 43, butte, near=(-113.024, 43.396))
    worldcover_tile(tmp_path / "mirror", "N42W114", -114, 42, lambda *_: 30)
    quick = "grid.spacing=250 grid.vertical_growth=1.4 grid.surroundings=4000"
    follow("tutorials/your-site.md", tmp_path, quick)
    for report in "site-results/report.html", "farm-site/report.html":
        assert "Copernicus WorldDEM-30" in (tmp_path / report).read_text("utf-8")


def test_with_the_wakes_extra_an_optimisers_gain_is_confirmed(tmp_path):
    follow("tutorials/layout.md", tmp_path, "grid.vertical_growth=1.3")
    gains = "for name in 'first', 'best': oroshi.open_site('knoll-site').energy(name + '.csv').to_csv(name + '.out')"
    as_a_user(tmp_path, "-c", f"import oroshi\n{gains}")
    first, best = (pd.read_csv(tmp_path / f"{name}.out") for name in ("first", "best"))
    confirmed = json.loads((tmp_path / "knoll-site/summary.json").read_text("utf-8"))["net_energy_mwh"]
    assert 1.02 * first.net_energy_mwh.sum() < confirmed == pytest.approx(best.net_energy_mwh.sum(), rel=0.003)
    assert np.hypot(best.x, best.y).max() < 651
    assert pdist(best[["x", "y"]]).min() > 319
