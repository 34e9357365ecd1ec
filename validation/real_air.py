"""The real sites in the other air: a log law where the default is real air, and real air where a log law is given."""

import numpy as np

from ..solver.constants import KAPPA
from . import askervein, bolund, butte, perdigao
from .harness import Harness, case
from .scores import Tables, listing

BOLUND_LATITUDE = 55.7
BOLUND_HEIGHT = 10  # m, at which the layer has the speed of the prescribed log law


def validate(harness: Harness) -> Tables:
    return {"In the other air": listing(_perdigao(harness) | _askervein(harness) | _butte(harness) | _bolund(harness))}


def _perdigao(harness: Harness) -> dict[str, str]:
    sonics = {wind: perdigao.read_sonics(harness, wind) for wind in perdigao.WINDS}
    cases = {wind: case(perdigao.perdigao_case(harness, sonics[wind], wind), atmosphere="none") for wind in sonics}
    results = harness.solve(cases)
    errors = [perdigao.errors_of(results[wind], sonics[wind]).speed for wind in perdigao.HOURS]
    ratio, _ = perdigao.ridge_ratios(results[perdigao.DAWN], sonics[perdigao.DAWN])
    return {
        "Perdigão in a log law: error in the two hours": f"{np.mean(errors):.1%}",
        "Its downwind ridge over the upwind one, at dawn": f"{ratio:.2f}",
    }


def _askervein(harness: Harness) -> dict[str, str]:
    runs = askervein.read_runs(harness)
    cases = {name: case(askervein.askervein_case(harness, run), atmosphere="none") for name, run in runs.items()}
    errors = {name: askervein.errors_of(result, runs[name]) for name, result in harness.solve(cases).items()}
    mean = float(np.mean([each.speed_at_masts for each in errors.values()]))
    return {
        "Askervein in a log law: error at the masts": f"{mean:.1%}",
        "In its hilltop's profile": f"{errors[askervein.MAIN_RUN].speed_on_hilltop:.1%}",
    }


def _butte(harness: Harness) -> dict[str, str]:
    sensors = {sector: butte.read_sensors(harness, sector) for sector in butte.SECTORS}
    cases = {sector: case(butte.summer_case(harness, sensors[sector]), atmosphere="none") for sector in sensors}
    errors = [abs(butte.errors_of(result, sensors[sector])).mean() for sector, result in harness.solve(cases).items()]
    return {"The Butte in a log law: error in both directions": f"{np.mean(errors):.1%}"}


def _bolund(harness: Harness) -> dict[str, str]:
    speed = bolund.FRICTION_VELOCITY / KAPPA * np.log1p(BOLUND_HEIGHT / bolund.WATER_Z0)
    keys = bolund.bolund_case(harness) | {
        "grid": {"spacing": bolund.SPACINGS[0]},
        "wind": {"speed": speed, "height": BOLUND_HEIGHT, "roughness": bolund.WATER_Z0},
        "atmosphere": {"latitude": BOLUND_LATITUDE},
    }
    results = harness.solve({direction: case(keys, wind__direction=direction) for direction in bolund.MASTS})
    errors = [bolund.errors_of(result, bolund.read_sonics(harness, each)) for each, result in results.items()]
    return {"Bolund in real air: error in both directions": f"{np.mean(errors, axis=0)[0]:.1%}"}
