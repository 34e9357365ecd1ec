"""A site that has been assessed: the climate, the wind in time and any layout's energy, with no more solving."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Array
from ..cases.curtailment_keys import CurtailmentKeys
from ..cases.site_keys import SiteKeys
from ..errors import InputError
from ..results.setting import Setting
from ..results.stored import holds_flow, open_field
from ..results.volumes import Layered, Streamed
from ..results.wind_field import WindField
from ..terrain.crs import limits
from ..turbines.layout import Layout, read_layout
from .climate.flow_error import FlowError, Spots
from .climate.network import in_chunks
from .climate.sector_winds import Points, SectorWinds, sample_sector
from .energy.gross import GrossEnergy
from .energy.net import net_energy
from .energy.obstacles import obstacle_to_net_energy
from .energy.uncertainty import Evidence, flow_uncertainty
from .places import neighbour_points
from .stored import Stored

POINTS_AT_ONCE = 20_000


@dataclass(frozen=True, eq=False)
class SolvedSite:
    folder: Path
    summary: dict[str, Any]
    stored: Stored

    def climate(self, points: pd.DataFrame) -> pd.DataFrame:
        """`points` has x, y and height."""
        network = self.stored.basis.network
        tables = []
        for first in range(0, max(len(points), 1), POINTS_AT_ONCE):
            for spots in in_chunks(*self._spots(self._in_metres(points[first : first + POINTS_AT_ONCE], "sample"))):
                resource = network.predict(*spots)
                columns = {
                    "mean_speed": resource.mean_speed,
                    "weibull_a": resource.weibull.a,
                    "weibull_k": resource.weibull.k,
                    "power_density": resource.power_density,
                    "turbulence_intensity": resource.intensity,
                    "uncertainty": flow_uncertainty(network, self._evidence, spots),
                }
                tables.append(pd.DataFrame(columns))
        return points.join(pd.concat(tables, ignore_index=True))

    def series(self, point: pd.DataFrame) -> pd.DataFrame:
        basis = self.stored.basis
        if not (series := basis.series):
            raise InputError(
                "series: the site has no wind in time, since its climate is a frequency table or has no dates. "
                "Give a mast a series with dates and times as its climate, and assess the site again."
            )
        spots = self._spots(self._in_metres(point, "series"))
        x, y, height = spots.points
        winds = next(series.at(spots))
        east, north = (winds.mean(part(np.radians(winds.direction))) for part in (np.sin, np.cos))
        columns = {
            "time": pd.to_datetime(series.times.round(), unit="s"),
            "speed": winds.mean(winds.speed),
            "direction": np.degrees(np.arctan2(east, north)).round(6) % 360,
            "air_density": series.density * basis.air.density(self.stored.ground(x, y) + height),
        }
        return pd.DataFrame(columns)

    def energy(self, places: pd.DataFrame | Path, rules: Sequence[CurtailmentKeys] | None) -> pd.DataFrame:
        """Return a layout's energy. Without `rules`, the case's stand."""
        basis = self.stored.basis
        setting = self.setting
        layout = read_layout(places, setting.coordinates, "layout", like=self.stored.layout)
        for warning in layout.warnings:
            warnings.warn(warning, stacklevel=3)
        hubs = self._spots(self._checked_hubs(layout))
        neighbours = hubs.at(np.arange(0))
        if len(basis.neighbours):
            neighbours = self._spots(neighbour_points(basis.their_hubs, hubs.points, setting.area))
        rules = self._keys.curtailment if rules is None else rules
        farm = basis.farm(layout, hubs, neighbours, self.stored.ground, rules, list(basis.network.distributions(hubs)))
        if not (farm.gross_mwh > 0).any():
            raise InputError(
                f"{layout.source}: the wind never starts a turbine. Check the curves' and the masts' units."
            )
        energy = net_energy(self._keys, farm, basis.series, self._evidence, known_spread=self._wake_spread)
        return layout.table[["name", "x", "y", "hub_height", "diameter"]].assign(
            mean_speed=[wind.time @ wind.speed for wind in farm.distributions],
            **pd.DataFrame(farm.gross, columns=GrossEnergy._fields),
            **energy.columns,
        )

    @property
    def setting(self) -> Setting:
        return self._flows[0].setting

    def _checked_hubs(self, layout: Layout) -> Points:
        hubs = self._in_metres(layout.points(), layout.source)
        for radii, words in (1, "highest"), (-1, "lowest"):
            self.setting.check_points(layout.points(radii), f"{layout.source}, at the blades' {words}")
        unpowered = set(self.stored.layout.table["name"][[not curves for curves in self.stored.layout.curves]])
        for name, curves in zip(layout.table["name"], layout.curves, strict=True):
            if not curves and (name not in unpowered or not any(layout.curves)):
                raise InputError(
                    f"{layout.source}: '{name}' has no power curve, and no assessed turbine of its name and diameter "
                    "has one. Give it a `curve`."
                )
        if obstacle := obstacle_to_net_energy(self._keys, layout, self.stored.basis.neighbours, self.setting):
            raise InputError(f"{layout.source}: {obstacle}")
        return hubs

    def _in_metres(self, points: pd.DataFrame, source: str) -> Points:
        """Beyond the area the grid is coarse, and the flow was not watched as it converged."""
        setting = self.setting
        if (is_outside := setting.is_outside(points)).any():
            point = points.iloc[is_outside.argmax()]
            name = f"'{point['name']}'" if "name" in point else "the point"
            where = limits(*setting.coordinates.to_own(*setting.area.points(2)))
            raise InputError(
                f"{source}: {name} at ({point['x']:.9g}, {point['y']:.9g}) is outside the solved area, which has "
                f"{where}. Move it, or assess the site with a larger area."
            )
        setting.check_points(points, source)
        x, y, height = points[["x", "y", "height"]].to_numpy(float).T
        return *setting.to_metres(x, y), height

    def _spots(self, points: Points) -> Spots:
        return Spots(points, SectorWinds.joined([sample_sector(flow, points) for flow in self._flows]))

    @cached_property
    def _flows(self) -> list[WindField]:
        flows = []
        for solved in self.stored.flows:
            if not holds_flow(self.folder / solved.folder):
                raise InputError(f"{self.folder / solved.folder} has no flow. Copy the whole of the site's folder.")
            flow = open_field(self.folder / solved.folder, streamed=True)
            if flow.meta.solve_seconds != solved.solve_seconds:
                raise InputError(
                    f"{self.folder / solved.folder} has been solved again since this assessment. Let `oroshi site` "
                    "finish there, and open the site again."
                )
            streamed = {name: each for name, each in flow.fields.items() if isinstance(each, Streamed)}
            flows.append(replace(flow, fields={name: Layered(**vars(each)) for name, each in streamed.items()}))
        return flows

    @cached_property
    def _keys(self) -> SiteKeys:
        return SiteKeys.as_stored(self.summary["case"]["site"])

    @cached_property
    def _evidence(self) -> Evidence:
        stored = self.stored
        directions = np.array([flow.direction for flow in stored.flows])
        setting = self.setting
        frequency = stored.basis.network.frequency
        flow_error = FlowError(directions, frequency, self.stored.ground, setting.spacing, stored.error_scale)
        grid_change: Array | None = None if stored.grid_change is None else np.array(stored.grid_change)
        return Evidence(stored.basis.record_errors, flow_error, grid_change)

    @property
    def _wake_spread(self) -> float:
        """That of the wake models in the assessed layout, over the chosen one's loss."""
        losses = self.summary["wake_models"] or {}
        chosen = losses.get(self._keys.wakes.model)
        return float(np.std(list(losses.values()))) / chosen if chosen else 0.0
