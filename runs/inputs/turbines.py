"""A case's turbines: reading them, and checking that they can stand in its grid as disks."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...cases.schema import Case, Degrees
from ...cases.turbine_keys import TurbineKeys
from ...errors import InputError
from ...results.setting import Setting
from ...terrain.crs import Coordinates
from ...turbines.layout import NUMBERS, Layout, checked_layout, read_layout
from ...turbines.machines import machine_columns, with_machines
from ...turbines.rotor_grid import WAKE
from .ground import SHAPES
from .places import listed_places

CLEARANCE = 2.0  # diameters from the domain's sides, and from its top
FASTEST_TIP = 120.0  # m/s; beyond it the air is not incompressible


def read_turbines(turbines: Sequence[TurbineKeys] | Path, coordinates: Coordinates) -> Layout:
    """Read the turbines, with the blades of those that have them."""
    layout = read_places_and_curves(turbines, coordinates)
    if isinstance(turbines, Path):
        return with_machines(layout, machine_columns(turbines, coordinates))
    return with_machines(layout, [dict(turbine) for turbine in turbines])


def read_places_and_curves(
    turbines: Sequence[TurbineKeys] | Path, coordinates: Coordinates, key: str = "turbines"
) -> Layout:
    if isinstance(turbines, Path):
        return read_layout(turbines, coordinates, key)
    table = listed_places(turbines, key, coordinates, NUMBERS)
    table["mode"] = [turbine.mode or "" for turbine in turbines]
    table["rated_power"] = [f"{turbine.rated_power:f}" if turbine.rated_power else "" for turbine in turbines]
    return checked_layout(table, [turbine.curve for turbine in turbines], key)


def room_for_turbines(case: Case) -> dict[str, Any]:
    """On an analytic shape, let the default area grow to hold the turbines and their wakes."""
    shape = case.terrain.shape
    centre = case.area.centre
    if not (shape and case.turbines) or case.area.size or isinstance(centre, Degrees):
        return {}
    table = read_places_and_curves(case.turbines, Coordinates()).table
    positions = table[["x", "y"]].to_numpy()
    margins = WAKE[1] * table[["diameter"]].to_numpy()
    corners = np.vstack([positions - margins, positions + margins])
    if shape.kind != "flat":
        extent = SHAPES[shape.kind](**shape.dimensions).extent
        corners = np.vstack([corners, np.reshape(extent.bounds, (2, 2))])
    middle = np.array(centre or (corners.min(axis=0) + corners.max(axis=0)) / 2)
    size = 2 * abs(corners - middle).max(axis=0)
    return {"area.centre": tuple(middle.tolist()), "area.size": tuple(size.tolist())}


def require_disks(layout: Layout, *, section: bool) -> None:
    if len(layout) and section:
        raise InputError("grid.section is true, but turbines need three dimensions. Leave out one or the other.")
    for number, (turbine, curves) in enumerate(zip(layout.table.itertuples(), layout.curves, strict=True)):
        has_thrust_curve = curves and np.isfinite(curves[0].thrusts).all()
        if np.isnan(turbine.thrust_coefficient) and not has_thrust_curve and number not in layout.machines:
            raise InputError(
                f"{layout.source}: '{turbine.name}' has no thrust. Give it a thrust_coefficient, or a curve with them."
            )
    is_repeat = layout.table.duplicated(["x", "y", "hub_height"])
    if is_repeat.any():
        name = layout.table["name"][is_repeat.idxmax()]
        raise InputError(f"{layout.source}: '{name}' stands where another does. Move it.")


def check_turbine_places(layout: Layout, setting: Setting) -> list[str]:
    """Returns warnings."""
    warnings = setting.check_points(layout.points(), layout.source, "turbines")
    setting.check_points(layout.points(-1), f"{layout.source}, at the blades' lowest")
    table = layout.table
    grid = setting.grid
    along, across = grid.frame.from_map(*layout.in_metres(setting))
    above = setting.height_range[1] - table["hub_height"]
    room = np.min([grid.along[-1] - abs(along), grid.across[-1] - abs(across), above], axis=0)
    is_tight = room < CLEARANCE * table["diameter"]
    if is_tight.any():
        raise InputError(
            f"{layout.source}: '{table['name'][is_tight.idxmax()]}' is within {CLEARANCE:g} diameters of the domain's "
            "side or top. Enlarge area.size, grid.surroundings or grid.top."
        )
    return warnings + layout.warnings + _tip_speed_warnings(layout, setting)


def require_eddies_for_lines(layout: Layout, *, resolves_eddies: bool) -> None:
    for number, machine in layout.machines.items():
        if machine.has_lines and not resolves_eddies:
            raise InputError(
                f"{layout.source}: '{layout.table['name'][number]}' has the model lines, whose vortices a RANS closure "
                "would wipe out. Set turbulence to les or des, or give it the model rotating_disk."
            )


def _tip_speed_warnings(layout: Layout, setting: Setting) -> list[str]:
    for number, machine in layout.machines.items():
        wind = float(setting.inflow_speed(layout.table["hub_height"].to_numpy()[number]))
        if (tip_speed := machine.tip_speed(wind)) > FASTEST_TIP:
            return [
                f"The tips of '{layout.table['name'][number]}' move at {tip_speed:.0f} m/s, faster than a real "
                "turbine's. Check its rotor_speed, which is in rpm, or give it a rated_power."
            ]
    return []
