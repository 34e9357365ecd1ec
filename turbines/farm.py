"""A layout's turbines as rotors in the flow, and what each of them then yields."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from ..arrays import Array
from ..results.sampling import change_with_height
from ..results.setting import Setting
from ..results.wind_field import WindField
from ..solver.flow import Flow
from ..solver.sources.source import Source
from .actuator_disk import ActuatorDisks
from .blades.turbine import BladedTurbine
from .calibration import Calibrator, Induction
from .curves import STANDARD_DENSITY
from .layout import Layout
from .rotor import Rotor
from .rotor_grid import Hub, cell_size
from .turbine import STALLED, ThrustCurve, Turbine, speed_through_disk, wind_over_disk

MOST_KINDS = 4  # of rotor that are calibrated; others take the nearest in size


class DiskHistory(NamedTuple):
    """The disks' speeds in each of the recorded steps of a march in time."""

    times: Array
    speeds: Array  # through the plain disks, [time, turbine]
    records: dict[str, Array]  # of the sources, from the start of the march


@dataclass(frozen=True)
class Farm:
    table: pd.DataFrame  # the layout's
    turbines: list[Turbine | BladedTurbine]
    veers: list[float]  # degrees clockwise from the lowest tip to the highest, in the flow without turbines
    warnings: list[str]  # of what did not converge
    stands_free: bool = False  # whether the steady flow has each turbine alone, and facing the wind

    @property
    def rotors(self) -> list[Rotor]:
        return [turbine.rotor for turbine in self.turbines]

    @property
    def disks(self) -> dict[int, Turbine]:
        """The turbines that have no blades, by number."""
        return {number: turbine for number, turbine in enumerate(self.turbines) if isinstance(turbine, Turbine)}

    @property
    def bladed(self) -> dict[int, BladedTurbine]:
        return {number: turbine for number, turbine in enumerate(self.turbines) if isinstance(turbine, BladedTurbine)}

    @property
    def sources(self) -> tuple[Callable[[Flow], Source], ...]:
        """The turbines as sources, for `Problem.sources`."""
        return self._sources(among_eddies=False)

    @property
    def sources_among_eddies(self) -> tuple[Callable[[Flow], Source], ...]:
        """The same, for a march that resolves the eddies."""
        return self._sources(among_eddies=True)

    def _sources(self, *, among_eddies: bool) -> tuple[Callable[[Flow], Source], ...]:
        sources: list[Callable[[Flow], Source]] = []
        if disks := self.disks:
            sources.append(partial(ActuatorDisks, [turbine.rotor for turbine in disks.values()]))
        for turbine in self.bladed.values():
            sources += turbine.sources(among_eddies=among_eddies)
        return tuple(sources)

    def calibrated_in_place(self, numbers: Sequence[int], disk_speeds: Array, converged: bool) -> Self:
        """Given the speeds through those turbines' disks, each alone and with its free thrust."""
        turbines = list(self.turbines)
        for number, speed in zip(numbers, disk_speeds, strict=True):
            if speed > STALLED * turbines[number].free_speed:
                turbines[number] = self.disks[number].calibrated_in_place(speed)
            else:
                converged = False
        return self._after_lone_solve(turbines, numbers, converged)

    def with_yaw_losses(self, numbers: Sequence[int], disk_speeds: Array, converged: bool) -> Self:
        """Given the speeds through those turbines' disks, each alone and yawed."""
        turbines = list(self.turbines)
        for number, speed in zip(numbers, disk_speeds, strict=True):
            turbine = self.disks[number]
            power = float(turbine.power(turbine.effective_speed(speed)))
            turbines[number] = replace(turbine, yaw_loss=turbine.loss(power))
        return self._after_lone_solve(turbines, numbers, converged)

    def with_lone_powers(self, powers: Mapping[int, float], converged: bool, *, yawed: bool) -> Self:
        """Given those of turbines with blades, each alone."""
        turbines = list(self.turbines)
        for number, power in powers.items():
            turbine = self.bladed[number]
            turbines[number] = (
                replace(turbine, yaw_loss=turbine.loss(power)) if yawed else replace(turbine, free_power=power)
            )
        return self._after_lone_solve(turbines, list(powers), converged)

    def _after_lone_solve(
        self, turbines: list[Turbine | BladedTurbine], numbers: Sequence[int], converged: bool
    ) -> Self:
        names = ", ".join(self.table["name"].iloc[list(numbers)])
        warning = (
            f"Not converged: the flow with only {names}, against which losses are measured. Is it separated there?"
        )
        warnings = self.warnings if converged or warning in self.warnings else [*self.warnings, warning]
        return replace(self, turbines=turbines, warnings=warnings)

    def summarised(self, result: WindField, history: DiskHistory | None) -> WindField:
        """The result, with each turbine's means in its summary."""
        converged = result.converged and not self.warnings
        operations = self._in_time(history) if history else [_when_steady(each, result) for each in self.turbines]
        rows = []
        for number, (row, turbine) in enumerate(zip(self.table.to_dict("records"), self.turbines, strict=True)):
            given = {name: row[name] for name in ("name", "x", "y", "hub_height", "diameter", "yaw")}
            later_columns = {"yaw_loss": turbine.yaw_loss, "veer": self.veers[number]}
            if isinstance(turbine, BladedTurbine):
                later_columns |= turbine.means(operations[number])
                if self.stands_free:
                    turbine = replace(turbine, free_power=float(operations[number]["power"].mean()))
            rows.append(given | _means(turbine, operations[number]) | {"converged": converged} | later_columns)
        return result.with_findings(self.warnings, converged=converged, turbines=rows)

    def time_series(self, history: DiskHistory) -> pd.DataFrame:
        tables = []
        for row, rotor, operation in zip(self.table.itertuples(), self.rotors, self._in_time(history), strict=True):
            sway = [rotor.heading_at(time) - rotor.heading for time in operation["time"]]
            columns = {"name": row.name, "time": operation.pop("time"), "yaw": row.yaw + np.degrees(sway)}
            tables.append(pd.DataFrame(columns).join(operation))
        return pd.concat(tables)

    def _in_time(self, history: DiskHistory) -> list[pd.DataFrame]:
        """Each turbine's operation."""
        disk_speeds = iter(history.speeds.T)
        return [
            turbine.in_time(history.records, history.times)
            if isinstance(turbine, BladedTurbine)
            else _operation(turbine, next(disk_speeds)).assign(time=history.times)
            for turbine in self.turbines
        ]


def set_up_farm(layout: Layout, baseline: WindField, rotor_cells: float, calibrator: Calibrator) -> Farm:
    """Each rotor faces the wind that it has in the `baseline`, the flow with no turbines, and is yawed from that."""
    setting = baseline.setting
    x, y = layout.in_metres(setting)
    along, across = setting.grid.frame.from_map(x, y)
    ground = setting.ground_at(x, y)
    hertz = layout.yaw_hertz(setting)
    inductions = _inductions(layout, setting, rotor_cells, calibrator)

    turbines: list[Turbine | BladedTurbine] = []
    for n, row in enumerate(layout.table.itertuples()):
        cell = cell_size(row.diameter, rotor_cells, setting.spacing)
        rotor = Rotor(along[n], across[n], ground[n] + row.hub_height, row.diameter, cell)
        facing = replace(rotor, heading=float(np.angle(wind_over_disk(rotor, baseline))))
        free_speed = abs(wind_over_disk(facing, baseline))
        yawed = replace(
            facing,
            heading=facing.heading + np.radians(row.yaw),
            yaw=np.radians(row.yaw),
            sway=np.radians(row.yaw_amplitude),
            frequency=hertz[n],
        )
        if n in layout.machines:
            turbines.append(BladedTurbine(yawed, layout.machines[n], n, free_speed))
        else:
            curve = layout.curve(n, STANDARD_DENSITY)
            turbines.append(Turbine.calibrated(yawed, curve, row.thrust_coefficient, inductions[n], free_speed))

    warnings = []
    if not baseline.converged:
        warnings.append("Not converged: the flow without turbines, against which the wakes are measured.")
    if not all(induction.converged for induction in inductions.values()):
        warnings.append("Not converged: the lone disk that calibrates the turbines.")
    low_tips, high_tips = (layout.points(side)["height"].to_numpy() for side in (-1, 1))
    change = change_with_height(setting, baseline.fields, x, y, low_tips, high_tips)
    return Farm(layout.table, turbines, np.angle(change, deg=True).round(3).tolist(), warnings)


def _inductions(layout: Layout, setting: Setting, rotor_cells: float, calibrator: Calibrator) -> dict[int, Induction]:
    """Return the induction for each plain disk, by number. Only the commonest sizes are calibrated."""
    disks = layout.table.drop(index=list(layout.machines))
    if disks.empty:
        return {}
    sizes = disks[["hub_height", "diameter"]]
    kinds = np.array(sizes.value_counts().index[:MOST_KINDS].tolist())
    unlikeness = abs(np.log(sizes.to_numpy()[:, None] / kinds)).sum(axis=2)
    kind_of = unlikeness.argmin(axis=1)
    thrust_curves = [
        ThrustCurve.of(layout.curve(number, STANDARD_DENSITY), fixed)
        for number, fixed in disks["thrust_coefficient"].items()
    ]

    by_kind = []
    for kind, (height, diameter) in enumerate(kinds):
        cell = cell_size(diameter, rotor_cells, setting.spacing)
        hub = Hub(0, 0, height - setting.displacement, diameter, cell)
        coefficients = [thrust_curves[number].coefficients for number in np.flatnonzero(kind_of == kind)]
        by_kind.append(calibrator.induction(hub, np.concatenate(coefficients)))
    return {number: by_kind[kind] for number, kind in zip(disks.index, kind_of, strict=True)}


def _when_steady(turbine: Turbine | BladedTurbine, result: WindField) -> pd.DataFrame:
    if isinstance(turbine, BladedTurbine):
        return turbine.through_a_turn(result.setting.grid, *(result.fields[name] for name in "uvw"))
    return _operation(turbine, np.array([speed_through_disk(turbine.rotor, result)]))


def _operation(turbine: Turbine, disk_speeds: Array) -> pd.DataFrame:
    effective_speeds = turbine.effective_speed(disk_speeds)
    columns = {
        "disk_speed": disk_speeds,
        "effective_speed": effective_speeds,
        "thrust": turbine.thrust(disk_speeds),
        "power": turbine.power(effective_speeds),
    }
    return pd.DataFrame(columns)


def _means(turbine: Turbine | BladedTurbine, operation: pd.DataFrame) -> dict[str, Any]:
    means = {name: float(operation[name].mean()) for name in ("disk_speed", "effective_speed", "thrust", "power")}
    dynamic_force = STANDARD_DENSITY / 2 * turbine.rotor.area * np.mean(operation["effective_speed"] ** 2)
    return {
        "free_speed": turbine.free_speed,
        **means,
        "free_power": turbine.free_power,
        "wake_loss": turbine.loss(means["power"]),
        "thrust_coefficient": float(means["thrust"] / max(dynamic_force, 1e-9)),
    }
