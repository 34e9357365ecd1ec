"""The default solver must converge on every kind of ground."""

from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..api.run import run
from ..cases.schema import NO_ATMOSPHERE, Case
from ..cases.values import BUILT_IN_DEM
from ..errors import InputError, OroshiError
from ..parallel.stop_signal import StopSignal
from .askervein import askervein_case
from .bolund import bolund_case
from .harness import CLOSURES, Harness, case, in_parallel
from .scores import Score, Tables, listing

BUTTE = "butte/big_butte.tif"
WHITE_MOUNTAINS = "terrain_files/N44W072.hgt"
GEOGRAPHIC_DEM = "terrain_files/geog.tif"
FEW_LEVELS = {"first_cell": 4, "vertical_growth": 1.2}  # keeps the many real-terrain runs affordable
STABILITIES = "stable", "neutral", "unstable"

Run = tuple[str, str]  # the names of its case, and of its closure or its air


class Outcome(NamedTuple):
    state: str  # "rescued" if it converged, but only after a response to trouble
    iterations: int


def validate(harness: Harness) -> Tables:
    return closure_scores(harness) | stability_scores(harness)


def closure_scores(harness: Harness) -> Tables:
    cases = _cases(harness)
    runs = {
        (name, closure): cases[name].model_copy(update={"turbulence": closure})
        for name, closure in product(cases, CLOSURES)
    }
    outcomes = outcomes_of(harness, runs)
    rows = {}
    for closure in CLOSURES:
        iterations = [outcomes[name, closure].iterations for name in cases]
        rows[closure] = {
            "Median iterations": Score.varying(np.median(iterations), ".0f"),
            "Most": Score.varying(max(iterations)),
            "Runs that met trouble": Score.varying(sum(outcomes[name, closure].state == "rescued" for name in cases)),
        }
    return {"Runs": listing(convergence_scores(outcomes)), "Closure": rows}


def stability_scores(harness: Harness) -> Tables:
    """The Butte from eight directions in each class of stability, beside the same with no atmosphere."""
    butte = butte_case(harness)
    winds = {f"Butte from {direction}": direction for direction in range(0, 360, 45)}
    runs = {
        (name, air): case(butte, wind__direction=winds[name], atmosphere=air)
        for name, air in product(winds, (*STABILITIES, NO_ATMOSPHERE))
    }
    outcomes = outcomes_of(harness, runs)
    medians = {
        air: np.median([outcomes[name, air].iterations for name in winds]) for air in (*STABILITIES, NO_ATMOSPHERE)
    }
    in_air = {run: outcome for run, outcome in outcomes.items() if run[1] != NO_ATMOSPHERE}
    ratio = np.median([outcome.iterations for outcome in in_air.values()]) / medians[NO_ATMOSPHERE]
    slowing = {"Median iterations, over that with none": Score.at_most(ratio, 1.5, ".2f")}
    return {
        "Runs with an atmosphere": listing({**convergence_scores(in_air), **slowing}),
        "Atmosphere": {air: {"Median iterations": Score.varying(median, ".0f")} for air, median in medians.items()},
    }


def outcomes_of(harness: Harness, runs: dict[Run, Case]) -> dict[Run, Outcome]:
    outcomes = dict(zip(runs, in_parallel(_outcome, list(runs.values())), strict=True))
    for run_name, outcome in outcomes.items():
        harness.say(f"  {', '.join(run_name)}: {outcome.state}, {outcome.iterations} iterations")
    return outcomes


def convergence_scores(outcomes: dict[Run, Outcome], least_share: float = 0.95) -> dict[str, Score]:
    failures = {
        ", ".join(run_name): Score(outcome.state)
        for run_name, outcome in outcomes.items()
        if outcome.state not in ("converged", "rescued")
    }
    count = len(outcomes)
    converged = count - len(failures)
    return {
        "Converged": Score(f"{converged} of {count}", f"at least {least_share:.0%}", converged >= least_share * count),
        "Diverged": Score.at_most(sum(each.state == "diverged" for each in outcomes.values()), 0, "d"),
        **failures,
    }


def butte_case(harness: Harness) -> dict[str, Any]:
    return {
        "terrain": {"dem": harness.file(BUTTE), "roughness": 0.01},
        "area": {"centre": [336230, 4806830], "size": 3000},
        "grid": {"spacing": 100, **FEW_LEVELS},
        "wind": {"direction": 222, "speed": 8.3, "height": 3},
    }


def _cases(harness: Harness) -> dict[str, Case]:
    butte = butte_case(harness)
    white_mountains = harness.file(WHITE_MOUNTAINS)
    cases = {
        "Askervein": case(askervein_case(harness), grid={"spacing": 25, "first_cell": 1, "vertical_growth": 1.2}),
        "Bolund's edge at 1 m": case(
            bolund_case(harness),
            area={"centre": [-45, 0], "size": 40},
            grid={"spacing": 1, "first_cell": 0.1, "vertical_growth": 1.2},
        ),
    }
    for slope, spacing in (63, 200), (63, 50), (63, 25), (63, 12.5), (75, 25):
        cases[f"{slope} degree cliff at {spacing} m"] = case(
            "cliff", terrain__shape__slope=slope, grid__spacing=spacing
        )
    cases |= {
        "Mount Washington": _mountain_case(white_mountains, [-71.295, 44.265], direction=290),
        "Franconia Notch": _mountain_case(white_mountains, [-71.68, 44.16], direction=270),
        "Crawford Notch": _mountain_case(white_mountains, [-71.39, 44.19], direction=45),
        "Cumberland Mountains": _mountain_case(BUILT_IN_DEM, [-84.28, 36.55], direction=135),
        "geog.tif": _mountain_case(harness.file(GEOGRAPHIC_DEM), None, direction=180),
    }
    for first_cell in 0.1, 0.5, 5:
        grid = {"spacing": 12.5, "first_cell": first_cell}
        cases[f"Hill, first cell {first_cell} m"] = case("hill", grid=grid, terrain__roughness=0.03)
    for direction in np.arange(16) * 22.5:
        cases[f"Butte from {direction:g}"] = case(butte, wind__direction=direction)
    return cases


def _mountain_case(dem: Path | str, centre: list[float] | None, direction: float) -> Case:
    keys = {
        "terrain": {"dem": dem, "roughness": 0.1, "zeros": "missing"},
        "area": {"centre": centre, "size": 1500},
        "grid": {"spacing": 60, **FEW_LEVELS},
        "wind": {"direction": direction, "speed": 10},
    }
    return case(keys)


def _outcome(case: Case, _: StopSignal) -> Outcome:
    try:
        summary = run(case, threads=1).summary
    except InputError:
        raise
    except OroshiError:
        return Outcome("diverged", 0)
    if summary["converged"]:
        state = "rescued" if summary["solver_notes"] else "converged"
    elif summary["swing"]:
        state = f"swings by {summary['swing']['relative_rms']:.2%}"
    else:
        state = "not converged"
    return Outcome(state, summary["iterations"])
