"""From what was asked to all that is the same for every wind: the defaults, the ground, its maps and the turbines.

Only here does it matter whether the user gave a key or left it out.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from ..cases.schema import Case
from ..errors import InputError
from ..turbines.layout import Layout
from .inputs.atmosphere import air_keys
from .inputs.grid import grid_keys
from .inputs.ground import Ground, at_sea_level, read_ground
from .inputs.parent import parent_keys
from .inputs.roughness import LandMaps
from .inputs.turbines import (
    read_places_and_curves,
    read_turbines,
    require_disks,
    require_eddies_for_lines,
    room_for_turbines,
)
from .inputs.wind import roughness_keys
from .inputs.wind_table import table_keys
from .resources import WITH_BUOYANCY, WITH_EDDIES, Resources

SITE_TOLERANCE = 5e-3  # looser than a run's, but still far under the error of a site's grid
COARSENING = 2  # of the spacing, for a trial
COARSE_GROWTH = 1.25  # from level to level


@dataclass(frozen=True)
class Resolved:
    """A case with its files read. The sizes that depend on the wind are left to `prepare`."""

    case: Case
    ground: Ground
    maps: LandMaps
    layout: Layout
    resources: Resources

    def with_keys(self, keys: Mapping[str, Any]) -> Self:
        """Return the same ground in another wind, or with other settings of the solver."""
        return replace(self, case=self.case.with_keys(keys))

    def without_turbines(self) -> Self:
        """Return the steady flow over the bare site, on a grid that has no rotors in it."""
        bare = self.with_keys({"turbines": [], "unsteady": None})
        return replace(bare, layout=read_turbines([], self.ground.coordinates))

    def coarse(self) -> Self:
        """Return the same, on a grid that is only good enough for a trial."""
        growth = max(self.case.grid.vertical_growth, COARSE_GROWTH)
        trial = self.without_turbines().with_keys({"grid.vertical_growth": growth, "grid.edge_spacing": None})
        return replace(trial, ground=replace(self.ground, spacing=COARSENING * self.ground.spacing))


def resolve(case: Case, ranks: int = 1, on_this_machine: int = 1, *, as_site: bool = False) -> Resolved:
    """Fill in a case's defaults, each from those before it, and read what it names."""
    if case.wind.lack and not as_site:
        raise InputError(f"{case.wind.lack}. Add it to solve one wind, or use `oroshi site` to solve every sector.")
    case = case.with_keys(parent_keys(case))
    case = case.with_keys(table_keys(case))
    case = case.with_keys(roughness_keys(case))
    case = case.with_keys(_site_keys(case) if as_site else room_for_turbines(case))

    resources = Resources(case.solver.dtype, ranks, on_this_machine, WITH_EDDIES if case.resolves_eddies else 1)
    ground = read_ground(case, resources)
    maps = LandMaps(case.terrain, ground, is_displaced=bool(case.wind.displacement))
    ground = maps.ground = at_sea_level(ground, case.terrain, maps.is_water) or ground
    if as_site:
        layout = read_places_and_curves(case.turbines, ground.coordinates)
    else:
        layout = read_turbines(case.turbines, ground.coordinates)
        require_disks(layout, section=case.grid.section)
        require_eddies_for_lines(layout, resolves_eddies=case.resolves_eddies)

    case = case.with_keys(_area_keys(case, ground) | air_keys(case, ground) | grid_keys(case, ground, maps, layout))
    if case.atmosphere and case.atmosphere.buoyancy_frequency != 0 and not case.resolves_eddies:
        resources = replace(resources, factor=WITH_BUOYANCY)
    return Resolved(case, ground, maps, layout, resources)


def _site_keys(case: Case) -> dict[str, float]:
    return {} if "tolerance" in case.solver.model_fields_set else {"solver.tolerance": SITE_TOLERANCE}


def _area_keys(case: Case, ground: Ground) -> dict[str, Any]:
    area = ground.area
    x, y = ground.coordinates.to_own(area.x, area.y)
    return {"area.centre": case.area.centre or (float(x), float(y)), "area.size": (area.width, area.length)}
