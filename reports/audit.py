"""What a site's figures rest on, in words: the ground, the air, the turbines and the files."""

import hashlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..arrays import Array
from ..runs.description import span
from ..siting.site import Site
from ..siting.site_climates import place_of

CLOSURES = {
    "lee": "Shih's nonlinear k-ε model, with a term for separated flow",
    "shih": "Shih's nonlinear k-ε model",
    "standard": "the standard k-ε model",
    "fp": "the k-ε-fP model",
}


class TurbineModel(NamedTuple):
    curve: str  # its file's name, and its mode
    rating: str  # kW
    running: str  # between these speeds
    diameter: float
    hub_height: float


def ground_and_air(site: Site) -> dict[str, str]:
    case = site.case
    setting = site.setting
    area = setting.area
    inside = setting.grid.columns_in(area)
    place = place_of(site.ground)
    first_cell = site.sectors[0].case.grid.first_cell
    middle = f"x {area.x:.0f}, y {area.y:.0f}" + (f" in {setting.crs.name}" if setting.crs else "")
    return {
        "Area": f"{area.width:,.0f} by {area.length:,.0f} m about {middle}"
        + (f"; latitude {place.latitude:.4f}°, longitude {place.longitude:.4f}°" if place else ""),
        "Terrain": f"{_terrain(site)}. In the area it lies at {span(setting.column_ground[inside], 'z.0f')} m",
        "Roughness": _roughness(site, inside),
        "Forest": _forest(site, inside),
        "Air": _air(site),
        "Air density": f"From {site.air.basis or 'the standard atmosphere, which is assumed'}",
        "Flow model": f"Steady RANS with {CLOSURES.get(case.turbulence, case.turbulence)}",
        "Grid": f"Cells of {site.ground.spacing:g} m in the area, {first_cell:.3g} m thick at the ground",
        "Long term": site.reference.origin if site.reference else "No reference was given",
    }


def turbine_models(site: Site) -> list[TurbineModel]:
    """Return that of each turbine."""
    layout = site.layout
    models = []
    for turbine, curves, modes in zip(layout.table.itertuples(), layout.curves, layout.modes, strict=True):
        name, rating, running = "none", "", ""
        if modes:
            curve = curves[0]
            name = ", ".join(filter(None, [_named([modes.path]), curve.mode]))
            rating = f"{curve.rated_power / 1e3:,.5g}"
            running = span(curve.speeds[curve.powers > 0])
        models.append(TurbineModel(name, rating, running, turbine.diameter, turbine.hub_height))
    return models


def checksums(site: Site) -> Iterator[tuple[str, int, str]]:
    """Yield the name, the bytes and the SHA-256 of each file that was read."""
    for path in dict.fromkeys([*site.case.inputs, *site.layout.files, *site.neighbours.files]):
        if path.is_file():
            with path.open("rb") as file:
                yield path.name, path.stat().st_size, hashlib.file_digest(file, "sha256").hexdigest()


def _terrain(site: Site) -> str:
    keys = site.case.terrain
    if keys.shape:
        return f"A made-up shape: {keys.shape.kind.replace('_', ' ')}"
    return f"From {_named(keys.dem or [])}, with pixels of {site.ground.terrain.resolution:.3g} m"


def _roughness(site: Site, inside: Array) -> str:
    keys = site.case.terrain
    ground = "the ground beneath the trees" if site.setting.canopy else "it"
    solved = f". In the area {ground} comes to {span(site.setting.roughness[inside])} m"
    if isinstance(keys.roughness, float):
        source = "which is assumed" if site.assumes_roughness else "as stated by the analyst"
        return f"{keys.roughness:g} m, {source}{solved if site.setting.canopy else ''}"
    table = f", by the classes of {Path(keys.land_cover).name}" if keys.land_cover else ""
    return f"From {_named(keys.roughness)}{table}{solved}"


def _forest(site: Site, inside: Array) -> str:
    keys = site.case.terrain.forest
    canopy = site.setting.canopy
    if not (keys and canopy and (wooded := canopy.drag[inside] > 0).any()):
        return "Any trees count only as roughness"
    source = "as stated by the analyst" if isinstance(keys.height, float) else f"from {_named(keys.height)}"
    heights = span(canopy.height[inside][wooded], ".0f")
    return f"A porous canopy over {100 * wooded.mean():.0f} % of the area, {heights} m high, {source}"


def _air(site: Site) -> str:
    air = site.case.atmosphere
    if not air:
        return "Neutral, without the Coriolis force"
    rotation = f"the Coriolis force of latitude {air.latitude:.1f}°" if air.coriolis else "no Coriolis force"
    classes = []
    for number, air_class in enumerate(site.classes):
        solved = site.usual_sector(number).case.atmosphere
        assert solved
        facts = {
            f"{air_class.speed or 0:g} m/s at {air_class.height or 0:g} m": air_class.speed,
            f"an Obukhov length of {solved.obukhov_length or 0:g} m": solved.obukhov_length,
            f"a buoyancy frequency of {solved.buoyancy_frequency or 0:g}/s": solved.buoyancy_frequency,
        }
        name = (air_class.name or solved.stability or "one class of").capitalize()
        classes.append(f"{name} air: {', '.join(fact for fact, holds in facts.items() if holds) or 'as tabled'}")
    return ". ".join([f"A boundary layer with {rotation}", *classes])


def _named(files: Sequence[Path]) -> str:
    return ", ".join(file.name.replace("builtin:", "the built-in ") for file in files)
