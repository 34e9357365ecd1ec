"""The default solver must converge on steep ground that nobody has chosen.

The terrain is a stand-in: random windows of real DEMs, stretched upward until they are steep.
"""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import rasterio
from pyproj import CRS

from ..arrays import Array
from ..cases.load import load_case
from ..cases.schema import Case
from ..results.maps import write_geotiff
from ..terrain.area import Area
from .harness import Harness, case
from .perdigao import DEM as PERDIGAO
from .scores import Score, Tables, listing
from .sweep import BUTTE, WHITE_MOUNTAINS, convergence_scores, outcomes_of

DEMS = BUTTE, WHITE_MOUNTAINS, PERDIGAO
UNSETTLED = "unsettled/case.yaml", "unsettled/ground.tif"  # such a window, which is known to be hard
COUNT = 200
PIXELS = 160  # each way
PIXEL = 30.0  # m, whatever the DEM's own
AREA = 2000.0  # m
UTM = CRS.from_epsg(32632)
PLACE = 500_000, 5_000_000  # at 45 degrees north, so that the air is real
SLOPES = 35, 65  # degrees: the range of the area's steepest
ROUGHNESSES = 0.001, 0.6
MOST_STRETCH = 4.0  # more would make hills of the DEM's rounding


def validate(harness: Harness) -> Tables:
    runs = {(name, "lee"): window for name, window in islice(random_windows(harness), COUNT)}
    runs["unsettled", "shih"] = load_case(harness.file(UNSETTLED[0]))
    outcomes = outcomes_of(harness, runs)
    iterations = [outcome.iterations for outcome in outcomes.values()]
    unsettled = outcomes["unsettled", "shih"]
    centiles = np.percentile(iterations, [50, 90, 100])
    is_decided = unsettled.state not in ("not converged", "diverged")
    return {
        "Windows": listing(
            {
                **convergence_scores(outcomes, least_share=0.99),
                "Met trouble, and then converged": str(sum(each.state == "rescued" for each in outcomes.values())),
                "The hard one": Score(unsettled.state, "converged, or shown to swing", is_decided),
            }
        ),
        "Iterations": listing(
            {
                words: Score.varying(count, ".0f")
                for words, count in zip(["Median", "90th centile", "Most"], centiles, strict=True)
            }
        ),
    }


def random_windows(harness: Harness) -> Iterator[tuple[str, Case]]:
    """Always the same ones, without end."""
    random = np.random.default_rng(0)
    dems = [_heights(harness.file(name)) for name in DEMS]
    made = 0
    while True:
        dem = dems[made % len(dems)]
        row, column = random.integers(np.subtract(dem.shape, PIXELS - 1))
        window = dem[row : row + PIXELS, column : column + PIXELS]
        slope = random.uniform(*SLOPES)
        stretch = np.tan(np.radians(slope)) / _steepest_gradient(window)
        if not (stretch <= MOST_STRETCH and window.min() > 0):
            continue
        made += 1
        file = harness.scratch / f"window-{made}.tif"
        extent = Area(*PLACE, PIXELS * PIXEL, PIXELS * PIXEL)
        write_geotiff(file, extent, UTM, stretch * (window - window.min()) + 1, "Stand-in terrain", converged=True)
        roughness = float(np.exp(random.uniform(*np.log(ROUGHNESSES))))
        keys = {
            "terrain": {"dem": file, "roughness": roughness},
            "area": {"size": AREA},
            "grid": {"spacing": 40},
            "wind": {"direction": random.uniform(0, 360), "speed": random.uniform(5, 15), "height": 80},
        }
        yield f"Window {made}, {slope:.0f} degrees, z0 {roughness:.2g} m", case(keys)


def _heights(path: Path) -> Array:
    with rasterio.open(path) as raster:
        return raster.read(1).astype(float)


def _steepest_gradient(window: Array) -> float:
    """Within the area."""
    margin = int(PIXELS - AREA / PIXEL) // 2
    return float(np.hypot(*np.gradient(window[margin:-margin, margin:-margin], PIXEL)).max())
