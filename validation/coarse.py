"""The real sites on coarse grids, which take seconds. The tests run these, so that no change moves the model unseen."""

from ..cases.schema import Case
from . import askervein, bolund, perdigao
from .harness import Harness, case
from .scores import Tables, across

FILES = *askervein.FILES, bolund.DEM, *bolund.MASTS.values(), *perdigao.FILES
ASKERVEIN_GRID = {"spacing": 30, "first_cell": 0.5, "vertical_growth": 1.3}
BOLUND_GRID = {"spacing": 3, "first_cell": 0.2, "vertical_growth": 1.3}
PERDIGAO_GRID = {"spacing": 75, "first_cell": 2, "vertical_growth": 1.25}
HOUR = "north-east"  # at Perdigao


def validate(harness: Harness) -> Tables:
    towers = perdigao.read_sonics(harness, HOUR)
    cases: dict[object, Case] = {HOUR: case(perdigao.perdigao_case(harness, towers, HOUR), grid=PERDIGAO_GRID)}
    for closure in "lee", "standard":
        cases[closure] = case(askervein.askervein_case(harness), turbulence=closure, grid=ASKERVEIN_GRID)
    for direction in bolund.MASTS:
        cases[direction] = case(bolund.bolund_case(harness), wind__direction=direction, grid=BOLUND_GRID)
    results = harness.solve(cases)

    at_towers = perdigao.errors_of(results[HOUR], towers)
    main_run = askervein.read_runs(harness)[askervein.MAIN_RUN]
    headings = "Error at the masts", "In the hilltop's profile", "In k (m²/s²)"
    bolund_headings = "Error in speed", "Above 4 m", "Error in k"
    return {
        "Perdigão": {
            HOUR: {"Error in speed": f"{at_towers.speed:.3f}", "In direction (°)": f"{at_towers.direction:.1f}"}
        },
        "Askervein": {
            closure: across(headings, askervein.errors_of(results[closure], main_run), ".3f")
            for closure in ("lee", "standard")
        },
        "Bolund": {
            f"From {each}°": across(
                bolund_headings, bolund.errors_of(results[each], bolund.read_sonics(harness, each)), ".3f"
            )
            for each in bolund.MASTS
        },
    }
