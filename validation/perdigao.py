"""Perdigao's two wooded ridges (Fernando et al. 2019), in three winds across them. The sonics give scalar means.

The inflow is matched to the top sonic on the upwind ridge. Errors in speed are over that sonic's.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..api.run import Result
from ..arrays import shorter_turn
from ..runs.resolve import resolve
from ..siting.climate.flow_error import PER_METRE_UP, FlowError, Spots
from ..siting.climate.sector_winds import sample_sector
from ..terrain.surface import Surface
from .harness import Harness, case
from .linear import LINEAR, Linear, Model
from .scores import Row, Score, Table, Tables, across, listing


class MeasuredWind(NamedTuple):
    file: str
    upwind_tower: str
    downwind_tower: str
    atmosphere: dict[str, Any]


DEM = "perdigao/elevation.tif"
TOWERS = "perdigao/towers.csv"
HEIGHTS = "perdigao/sonic_heights.csv"
HOURS = "north-east", "south-west"
DAWN = "north-east at dawn"
DAWN_TIMES = "2017-05-15 04:00", "2017-05-15 08:00"
# An Obukhov length is 100 m over the z/L on the south-western ridge. At dawn none was measured.
WINDS = {
    "north-east": MeasuredWind("perdigao/masts_ne.csv", "tse13", "tse04", {"obukhov_length": -1100}),
    "south-west": MeasuredWind("perdigao/masts_sw.csv", "tse04", "tse13", {"obukhov_length": -700}),
    DAWN: MeasuredWind("perdigao_days/may14_15.csv", "tse13", "tse04", {"stability": "stable"}),
}
FILES = DEM, TOWERS, HEIGHTS, *(wind.file for wind in WINDS.values())
MATCHED_HEIGHT = 100  # m, nominal
LOWEST_SCORED = 30  # trees shelter the sonics below
LOWEST_PREDICTED = 60
TERRAINS = "ridge", "slope", "valley"
DISTANCES = {"on the same tower": (-1, 1), "up to 1 km away": (1, 1000), "over 1 km away": (1000, np.inf)}
PROFILE_TOWERS = "tse04", "tse06", "tse09", "tse11", "tse13"  # from south-west to north-east


class PerdigaoErrors(NamedTuple):
    """Errors at the sonics that are scored."""

    speed: float  # mean absolute
    bias: float
    direction: float  # mean absolute, in degrees, on the slopes and in the valley

    def row(self, *, is_scored: bool = False) -> Row:
        bias = Score.within(self.bias, 0.04)
        return {
            "Error in speed": Score.at_most(self.speed, 0.055, is_scored=is_scored),
            "Bias": bias if is_scored else bias.found,
            "Error in direction (°)": Score.at_most(self.direction, 12, ".0f", is_scored=is_scored),
        }


def validate(harness: Harness) -> Tables:
    sonics = {wind: read_sonics(harness, wind) for wind in WINDS}
    cases = {wind: case(perdigao_case(harness, sonics[wind], wind)) for wind in WINDS}
    results = harness.solve(cases)
    models: dict[str, dict[str, Model]] = {
        "Oroshi": dict(results),
        LINEAR: {wind: Linear(result) for wind, result in results.items()},
    }
    harness.save(_figure(models, sonics), "perdigao")

    errors = {name: {wind: errors_of(its[wind], sonics[wind]) for wind in WINDS} for name, its in models.items()}
    rows: dict[str, Row] = {}
    for name, by_wind in errors.items():
        rows |= {f"{name}, {wind}": its.row() for wind, its in by_wind.items()}
        mean = PerdigaoErrors(*np.mean([by_wind[wind] for wind in HOURS], axis=0))
        rows[f"{name}, the mean of the two hours"] = mean.row(is_scored=name != LINEAR)
    ratio, measured = ridge_ratios(results[DAWN], sonics[DAWN])
    at_dawn: dict[str, Score | str] = {
        "Measured": f"{measured:.2f}",
        "Oroshi": Score.near(ratio, measured, 0.08, ".2f"),
        LINEAR: f"{ridge_ratios(models[LINEAR][DAWN], sonics[DAWN])[0]:.2f}",
    }
    ground = resolve(cases[DAWN]).ground.terrain
    predictions = pd.concat(cross_predictions(results[wind], sonics[wind], ground) for wind in HOURS)
    between_towers = predictions[predictions["distance"] > 1]
    covered = Score.coverage(np.log1p(between_towers["error"]), between_towers["sigma"])
    return {
        "Model and wind": rows,
        "At dawn: the downwind ridge over the upwind one": listing(at_dawn),
        "From a ridge tower": _prediction_scores(predictions),
        "From one tower to another": listing({"Errors within one sigma": covered}),
    }


def perdigao_case(harness: Harness, sonics: pd.DataFrame, wind: str) -> dict[str, Any]:
    matched = sonics[sonics["is_matched"]]
    x, y, height, speed, direction = matched[["x", "y", "surveyed_height", "speed", "direction"]].iloc[0]
    return {
        "terrain": {"dem": harness.file(DEM), "roughness": 0.5},
        "area": {"centre": [608200, 4396400], "size": 2400},
        "wind": {"at": [x, y], "height": height, "speed": speed, "direction": direction},
        "atmosphere": WINDS[wind].atmosphere,
    }


def read_sonics(harness: Harness, wind: str) -> pd.DataFrame:
    """Those that are scored, with their `surveyed_height`, and the `terrain` that they stand on."""
    towers = pd.read_csv(harness.file(TOWERS)).set_index("name")
    sonics = pd.read_csv(harness.file(WINDS[wind].file))
    if wind == DAWN:
        sonics = _means_at_dawn(sonics).join(towers[["x", "y"]], on="tower")
    sonics["height"] = sonics["height"].replace(78, 80)  # the survey's name for it
    sonics["terrain"] = sonics["tower"].map(towers["where"].str.split("_").str[-1])
    is_top = sonics["height"] == MATCHED_HEIGHT
    sonics["is_matched"] = is_top & (sonics["tower"] == WINDS[wind].upwind_tower)
    sonics["is_opposite"] = is_top & (sonics["tower"] == WINDS[wind].downwind_tower)
    sonics = sonics.merge(pd.read_csv(harness.file(HEIGHTS)), on=["tower", "height"])
    return sonics[sonics["height"] >= LOWEST_SCORED].reset_index(drop=True)


def _means_at_dawn(records: pd.DataFrame) -> pd.DataFrame:
    at_dawn = records[records["time"].between(*DAWN_TIMES, inclusive="left")]
    means = at_dawn.groupby(["tower", "height"], as_index=False)[["speed", "u", "v"]].mean()
    return means.assign(direction=np.degrees(np.arctan2(-means["u"], -means["v"])) % 360)


def errors_of(model: Model, sonics: pd.DataFrame) -> PerdigaoErrors:
    solved = _solved_at(model, sonics)
    speed_error = _over_the_matched(solved["cup_speed"], sonics) - _over_the_matched(sonics["speed"], sonics)
    direction_error = shorter_turn(solved["direction"] - sonics["direction"])
    return PerdigaoErrors(
        abs(speed_error).mean(), speed_error.mean(), abs(direction_error)[sonics["terrain"] != "ridge"].mean()
    )


def ridge_ratios(model: Model, sonics: pd.DataFrame) -> tuple[float, float]:
    """The top of the downwind ridge's tower over that of the upwind one: solved, and measured."""
    speeds = _solved_at(model, sonics)["cup_speed"], sonics["speed"]
    solved, measured = (_over_the_matched(each, sonics)[sonics["is_opposite"]].item() for each in speeds)
    return solved, measured


def carried_errors(model: Model, sonics: pd.DataFrame) -> pd.Series:
    """Return the mean relative error of speeds that are carried from the matched sonic, by the kind of ground."""
    ratios = _over_the_matched(_solved_at(model, sonics)["cup_speed"], sonics) / _over_the_matched(
        sonics["speed"], sonics
    )
    places = sonics["terrain"].map({"slope": "Bias on the slopes", "valley": "In the valley"})
    is_far = sonics["tower"] == sonics["tower"][sonics["is_opposite"]].item()
    return (ratios - 1).groupby(places.mask(is_far, "On the far ridge")).mean()


def _over_the_matched(speeds: pd.Series, sonics: pd.DataFrame) -> pd.Series:
    return speeds / speeds[sonics["is_matched"]].item()


def cross_predictions(result: Result, sonics: pd.DataFrame, ground: Surface) -> pd.DataFrame:
    """From the top of each ridge tower to every other high sonic, by the ratio of their solved cup speeds."""
    solved = _solved_at(result, sonics)
    high = sonics.assign(solved=solved["cup_speed"], number=np.arange(len(sonics)))
    high = high[high["height"] >= LOWEST_PREDICTED]
    tops = high[high["terrain"] == "ridge"].sort_values("height").drop_duplicates("tower", keep="last")
    pairs = high.merge(tops, how="cross", suffixes=("", "_source"))
    pairs = pairs[(pairs["tower"] != pairs["tower_source"]) | (pairs["height"] != pairs["height_source"])]
    predicted = pairs["speed_source"] * pairs["solved"] / pairs["solved_source"]
    distance = np.hypot(pairs["x"] - pairs["x_source"], pairs["y"] - pairs["y_source"])
    x, y, height = sonics[["x", "y", "surveyed_height"]].to_numpy().T
    spots = Spots((x, y, height), sample_sector(result, (x, y, height)))
    variogram = FlowError(np.zeros(1), np.ones(1), ground, result.setting.spacing).variogram(spots, spots).sum(axis=0)
    sigma = np.hypot(np.sqrt(variogram), PER_METRE_UP * (height - height[:, None]))[
        pairs["number"], pairs["number_source"]
    ]
    return pairs.assign(error=predicted / pairs["speed"] - 1, distance=distance, sigma=sigma)


def _prediction_scores(pairs: pd.DataFrame) -> Table:
    groups = {f"to a {terrain}": pairs["terrain"] == terrain for terrain in TERRAINS}
    for words, (nearest, furthest) in DISTANCES.items():
        is_within = pairs["distance"].between(nearest, furthest, inclusive="right")
        groups[f"to a ridge, {words}"] = is_within & (pairs["terrain"] == "ridge")
        groups[f"to a slope or the valley, {words}"] = is_within & (pairs["terrain"] != "ridge")
    rows = {}
    for words, is_in_group in groups.items():
        if len(errors := pairs["error"][is_in_group]):
            sizes = {"Pairs": f"{len(errors)}", "Mean error": f"{abs(errors).mean():.0%}"}
            rows[words] = sizes | across(["Bias", "Worst"], [errors.mean(), max(errors, key=abs)], "+.0%")
    return rows


def _solved_at(model: Model, sonics: pd.DataFrame) -> pd.DataFrame:
    return model.sample(sonics["x"], sonics["y"], sonics["surveyed_height"])


def _figure(models: dict[str, dict[str, Model]], sonics: dict[str, pd.DataFrame]) -> Figure:
    """A row for each wind, and a column for each tall tower on the line across the ridges."""
    figure = Figure((12, 8), layout="constrained")
    panels = figure.subplots(len(WINDS), len(PROFILE_TOWERS), sharex=True, sharey=True)
    heights = np.linspace(10, 120, 12)
    for row, (wind, measured) in zip(panels, sonics.items(), strict=True):
        towers = measured.drop_duplicates("tower").set_index("tower").loc[list(PROFILE_TOWERS)]
        matched = measured[measured["is_matched"]]
        for name, by_wind in models.items():
            scale = matched["speed"].item() / _solved_at(by_wind[wind], matched)["cup_speed"].item()
            speeds = by_wind[wind].sample(towers[["x"]].to_numpy(), towers[["y"]].to_numpy(), heights)["cup_speed"]
            for axes, profile in zip(row, speeds.to_numpy().reshape(len(row), -1), strict=True):
                axes.plot(scale * profile, heights, label=name)
        for axes, (tower, terrain) in zip(row, towers["terrain"].items(), strict=True):
            on_it = measured[measured["tower"] == tower]
            axes.plot(on_it["speed"], on_it["surveyed_height"], "ko", ms=4, label="measured")
            axes.set(title=f"{tower}, {terrain}", xlim=(0, 11))
            axes.grid(alpha=0.3)
        row[0].set_ylabel(f"From the {wind}\nHeight (m)")
    figure.supxlabel("Cup speed (m/s)", size="medium")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
