"""A mast in the lee of the built-in hill, and a turbine on its top. The climate is synthetic.

The wake is narrower than a sector, so twelve sectors alone carry the mast's climate badly. They are compared with 36.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from ..api.site import Assessment, assess_site
from .harness import Harness, case
from .scores import Score, Tables, across

LEE = {"name": "lee", "x": 110, "y": 0, "height": 15}
TOP = {"name": "top", "x": 0, "y": 0, "height": 40}
QUANTITIES = {"mean_speed": 0.01, "power_density": 0.04}  # and the error that each may have


def validate(harness: Harness) -> Tables:
    folder = harness.scratch / "sheltered"
    usual = _carried(harness, folder, LEE, TOP, sectors=12)
    sectors_alone = _carried(harness, folder, LEE, TOP, sectors=12, extra_directions=0)
    reference = _carried(harness, folder, LEE, TOP, sectors=36)

    headings = "Error in mean speed", "In power density"
    rows = {}
    for words, site in ("By default", usual), ("With no extra directions", sectors_alone):
        errors = [_at_turbine(site, each) / _at_turbine(reference, each) - 1 for each in QUANTITIES]
        rows[words] = across(headings, errors, "+.1%") | {"Directions solved": f"{_count(site)}"}
        if site is usual:
            rows[words] |= dict(zip(headings, map(Score.within, errors, QUANTITIES.values()), strict=True))
    rows["With 36 sectors"] = {"Directions solved": f"{_count(reference)}"}
    trips = {}
    for start, middle in (LEE, TOP), (TOP, LEE):
        out = _carried(harness, folder, start, middle, sectors=36)
        back = _carried(harness, folder, middle, start, _climate_at_turbine(folder), sectors=36)
        errors = [_at_turbine(back, each) / out.masts[each][0] - 1 for each in QUANTITIES]
        trips[f"From the {start['name']} to the {middle['name']}"] = across(headings, errors, "+.1%")
    return {"The hilltop with 12 sectors, against 36": rows, "There, and back from its RSF": trips}


def _carried(
    harness: Harness, folder: Path, mast: dict, place: dict, climate: Path | str = "builtin:synthetic", **site: int
) -> Assessment:
    """The climate is given at the mast, and carried to a small turbine at the place."""
    turbine = {"name": "T", "x": place["x"], "y": place["y"], "hub_height": place["height"], "diameter": 10}
    keys = {"masts": [mast | {"climate": climate}], **site}
    assessment = assess_site(case("hill", site=keys, turbines=[turbine]), folder)
    if not assessment.converged:
        harness.unconverged.append(f"{site['sectors']} sectors")
    return assessment


def _climate_at_turbine(folder: Path) -> Path:
    """Writes records that follow the sectors' Weibull distributions in turbines.rsf."""
    fields = (folder / "turbines.rsf").read_text("ascii").split()[9:]
    per_mille, a, k = np.array(fields, float).reshape(-1, 3).T
    random = np.random.default_rng(1)
    sector = np.repeat(np.arange(len(a)), (200 * per_mille).astype(int))
    speed = a[sector] / 10 * random.weibull(k[sector] / 100)
    direction = (sector + random.uniform(-0.5, 0.5, len(sector))) * 360 / len(a) % 360
    path = folder.with_name("carried.csv")
    pd.DataFrame({"speed": speed, "direction": direction}).to_csv(path, index=False)
    return path


def _at_turbine(assessment: Assessment, quantity: str) -> float:
    return float(assessment.turbines[quantity][0])


def _count(assessment: Assessment) -> int:
    return len(assessment.summary["sectors"]) + len(assessment.summary["extra_directions"])
