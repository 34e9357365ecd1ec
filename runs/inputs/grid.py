"""A case's grid, from its keys, its ground and its turbines."""

from dataclasses import replace

from ...cases.schema import Case
from ...errors import InputError
from ...mesh.design import Domain, build_grid, half_sizes, lay_out, slab_nodes
from ...mesh.edges import Edge, default_edge_spacing, find_edges, refined_at_edges, unresolved_edge
from ...mesh.fetch import with_fetch
from ...mesh.grid import Frame, Grid
from ...mesh.refinement import Zone, refined
from ...turbines.layout import Layout
from ...turbines.rotor_grid import Hub, cell_size, refined_at_rotors, with_room
from ..resources import Resources
from .atmosphere import layering_of
from .ground import Ground
from .parent import Nest
from .roughness import LandMaps

ROTOR_CELLS = {"rotating_disk": 12.0, "lines": 24.0}  # by default
# In heights of the trees. Thick cells there would make a canopy too rough.
CROWNS = 0.6, 1.4
CROWN_CELL = 0.1
EDDY_FIRST_CELL = 1 / 8  # of the spacing, by default; thinner cells would shorten the step
EDDY_DEPTH = 25  # spacings
ABOVE_THE_HIGHEST = 1.25
TERRAIN_GROWTH = 1.2  # on real terrain the error of a steady flow lies in the spacing, so fewer levels will do
FETCH_OVER_HEIGHT = 4  # so that the layer which grows behind a change of roughness stays far below the top
RELIEFS_UNDER_WAVES = 4  # the least height of a domain that lets gravity waves out


def grid_keys(case: Case, ground: Ground, maps: LandMaps, layout: Layout) -> dict[str, float]:
    """Choose those sizes that the case leaves out, and that are the same for every wind."""
    keys = case.grid
    sizes = {}
    if "vertical_growth" not in keys.model_fields_set and case.terrain.dem and not case.resolves_eddies:
        sizes["grid.vertical_growth"] = TERRAIN_GROWTH
    if "rotor_cells" not in keys.model_fields_set and layout.machines:
        sizes["grid.rotor_cells"] = max(ROTOR_CELLS[machine.model] for machine in layout.machines.values())
    if case.resolves_eddies and keys.eddy_depth is None:
        probes = [probe.height for probe in case.probes] if isinstance(case.probes, list) else []
        highest = max([0, *(case.output.heights or []), *probes, *layout.points(1)["height"]])
        sizes["grid.eddy_depth"] = max(EDDY_DEPTH * ground.spacing, ABOVE_THE_HIGHEST * highest)
    if case.resolves_eddies and not keys.first_cell:
        sizes["grid.first_cell"] = EDDY_FIRST_CELL * ground.spacing
    elif maps.canopy_height and not (keys.first_cell or keys.crown_cell):
        sizes["grid.crown_cell"] = CROWN_CELL * maps.canopy_height
    return sizes


def make_grid(
    case: Case, maps: LandMaps, ground: Ground, frame: Frame, layout: Layout, nest: Nest | None, resources: Resources
) -> tuple[Grid, dict[str, float], list[str]]:
    """Return the grid for one wind, its sizes by their keys, and warnings."""
    keys = case.grid
    displacement = case.wind.displacement
    spacing = ground.spacing
    first_cell = keys.first_cell or min(spacing / 25, 2.0)
    hubs = _hubs(layout, maps, ground, frame, keys.rotor_cells, displacement)
    domain = _domain(case, maps, ground, frame, hubs, nest)
    _require_height(domain, first_cell)

    axes = lay_out(
        domain,
        ground.area,
        frame,
        section=keys.section,
        spacing=spacing,
        first_cell=first_cell,
        growth=keys.vertical_growth,
    )
    resources.require(spacing, axes.shape, "at least")
    edges = find_edges(domain.terrain, ground.area, axes, spacing)
    edge_spacing = min(keys.edge_spacing or default_edge_spacing(axes, edges, spacing), spacing)
    axes = refined_at_edges(axes, edges, spacing, edge_spacing)
    if (treetops := maps.canopy_height) and keys.crown_cell:
        crowns = Zone(CROWNS[0] * treetops, CROWNS[1] * treetops, keys.crown_cell)
        axes = replace(axes, levels=refined(axes.levels, [crowns]))
    axes = refined_at_rotors(axes, hubs)
    if case.resolves_eddies:
        axes = with_fetch(axes, ground.area, spacing)
    if case.resolves_eddies and keys.eddy_depth:
        axes = replace(axes, levels=refined(axes.levels, [Zone(0, keys.eddy_depth, spacing)]))
    if nest:
        axes = nest.lengthened(axes)
    across = slab_nodes(ground.area, frame, spacing) if keys.section and case.resolves_eddies else axes.across
    resources.require(spacing, replace(axes, across=across).shape, "about", keys.rotor_cells if hubs else None)

    sizes = {
        "grid.spacing": spacing,
        "grid.edge_spacing": edge_spacing,
        "grid.first_cell": first_cell,
        "grid.surroundings": domain.surroundings,
        "grid.top": domain.height,
    }
    grid = build_grid(axes, maps.floor(domain.terrain), displacement)
    if keys.section:
        grid = replace(grid, across=across, ground=grid.ground[:, :1].repeat(len(across), axis=1))
    if nest:
        grid = nest.blended(grid, ground)
    return grid, sizes, _edge_warnings(edges, edge_spacing, frame, ground)


def _domain(case: Case, maps: LandMaps, ground: Ground, frame: Frame, hubs: list[Hub], nest: Nest | None) -> Domain:
    """Return the domain, with the room that the terrain, the air, the ground's cover and the rotors each need."""
    keys = case.grid
    layering = layering_of(case)
    if nest:
        domain = nest.domain(ground, keys.surroundings)
    else:
        domain = ground.domain(frame, section=keys.section, surroundings=keys.surroundings)
        if layering.least_top:  # stratified air gives way to the terrain in waves, and is not squeezed under the top
            domain = replace(
                domain, height=max(layering.least_top + domain.relief, RELIEFS_UNDER_WAVES * domain.relief)
            )
        fetch = maps.fetch(frame, case.wind.roughness)
        surroundings = max(domain.surroundings, layering.least_surroundings, fetch - half_sizes(ground.area, frame)[0])
        domain = replace(domain, surroundings=surroundings, height=max(domain.height, fetch / FETCH_OVER_HEIGHT))
    domain = with_room(domain, hubs)
    surroundings = keys.surroundings or domain.surroundings
    return replace(domain, surroundings=surroundings, height=keys.top or domain.height, layering=layering)


def _edge_warnings(edges: list[Edge], edge_spacing: float, frame: Frame, ground: Ground) -> list[str]:
    if not (unresolved := unresolved_edge(edges, edge_spacing)):
        return []
    edge, needed = unresolved
    x, y = ground.coordinates.to_own(*frame.to_map(edge.along, edge.across))
    decimals = 5 if ground.coordinates.own and ground.coordinates.own.is_geographic else 0
    place = f"x = {x:z.{decimals}f}, y = {y:z.{decimals}f}"
    return [
        f"The wind crosses a sharp edge, {edge.height:.0f} m high, at {place}. With cells of {edge_spacing:.3g} m "
        f"there, its wake depends on where the nodes fall. Set grid.edge_spacing to {needed:g} or less."
    ]


def _hubs(
    layout: Layout, maps: LandMaps, ground: Ground, frame: Frame, rotor_cells: float, displacement: float
) -> list[Hub]:
    table = layout.table
    x, y = ground.coordinates.to_metres(table["x"], table["y"], near=(ground.area.x, ground.area.y))
    along, across = frame.from_map(x, y)
    levels = table["hub_height"].to_numpy() - (maps.tree_displacement(x, y) if maps.tree_displacement else displacement)
    hubs = []
    for n, turbine in enumerate(table.itertuples()):
        cell = cell_size(turbine.diameter, rotor_cells, ground.spacing)
        hubs.append(Hub(along[n], across[n], levels[n], turbine.diameter, cell))
    return hubs


def _require_height(domain: Domain, first_cell: float) -> None:
    if domain.height < 2 * domain.relief:
        raise InputError(
            f"grid.top is {domain.height:g} m, but the terrain's relief is {domain.relief:.4g} m. "
            "Give at least twice the relief, or leave the key out."
        )
    if first_cell > domain.height / 20:
        raise InputError(
            f"grid.first_cell is {first_cell:g} m, but the domain is only {domain.height:.4g} m high. "
            f"Give at most {domain.height / 20:.3g} m."
        )
