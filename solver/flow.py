"""The fields that the iteration carries, on one rank's part of the grid."""

from typing import TypeAlias

import numpy as np
from numpy.typing import DTypeLike

from ..arrays import Array
from ..mesh.decomposition import GHOST, Cuts, split
from ..mesh.grid import Grid, Side, midpoints
from ..mesh.metrics import build_geometry
from ..parallel.communicator import Communicator
from .boundaries.crossing import Crossings
from .boundaries.sides import Kind
from .boundaries.wall_function import WallFunction
from .kernels.block import Block
from .kernels.stencils import Vector
from .problem import Parent, Problem

State: TypeAlias = dict[str, Array]  # each unknown by name, on a block's cells (along, across, level)

VELOCITY = "u", "v", "w"
TURBULENCE = "k", "epsilon"  # these must stay positive
PLANES_AT_ONCE = 16


def unknown_names(problem: Problem) -> list[str]:
    return [*VELOCITY, "p", *TURBULENCE, *(scalar.name for scalar in problem.scalars)]


class Flow:
    """Velocity is in the grid's frame. `p` is the kinematic pressure plus 2k/3."""

    def __init__(self, problem: Problem, dtype: DTypeLike, comm: Communicator, cuts: Cuts | None = None) -> None:
        self.grid = grid = problem.grid
        self.closure = problem.closure
        self.inflow = problem.inflow
        self.boundaries = boundaries = problem.boundaries
        cuts = cuts or split(*grid.shape[:2], comm.size)
        assert cuts, "more ranks than the grid can take"
        part = cuts.part(comm.rank)
        self.block = block = Block(part, grid.shape[2], dtype, comm, open_sides=boundaries.open_upright)
        self.geometry = build_geometry(
            grid,
            part,
            problem.inflow.roughness,
            dtype,
            pressure_held=~boundaries.pressure_free,
            transported_held=~boundaries.scalar_free,
        )
        self.wall = WallFunction.build(grid, part, problem.roughness, self.closure.c_mu, dtype)
        if boundaries.ground is Kind.SLIP:
            self.wall = self.wall.slipping()

        # The unknowns.
        self.u = block.vector()
        self.p = block.field()
        self.k = block.field()
        self.epsilon = block.field()
        self.scalars = {"k": self.k, "epsilon": self.epsilon}
        self.scalars |= {scalar.name: block.field() for scalar in problem.scalars}
        self.passive_scalars = [scalar.name for scalar in problem.scalars if scalar.is_passive]
        self.unknowns = dict(zip(VELOCITY, self.u, strict=True)) | {"p": self.p} | self.scalars

        # What follows from them.
        self.flux = block.vector()  # volume flux through each cell's low faces
        self.shear = block.field()  # 2 S:S
        self.c_mu = block.field(self.closure.c_mu)
        self.viscosity = block.field()  # nu_t
        self.quadratic = block.field()  # the coefficient of W S - S W in the Reynolds stress
        self.stiffness = block.field()  # how fast that term changes with the gradient, as a viscosity
        # On each level, the 2 S:S that belongs to a boundary layer of finite depth, and not to a wake in it.
        self.layer_shear = np.zeros(block.padded[1], block.dtype)

        if problem.parent:
            self._fill_from(problem.parent)
        else:
            self._fill_with_inflow(problem)
        block.assign([self.viscosity], [self.closure.c_mu * self.k**2 / self.epsilon])
        self.crossings = Crossings(block, boundaries.sides(Kind.CROSSED), self.geometry.pressure, self.u, self.flux)
        self.speed = mean_low_speed(problem)  # the scale of velocity
        self.throughput = _inlet_flux(problem)  # the scale of volume flux

    def refresh_velocity(self) -> None:
        self.crossings.let_out(*self.u)
        self.wall.extend_velocity(self.block, self.geometry.velocity, self.u)
        self.block.refresh(*self.u, free=self.boundaries.velocity_free, layers=GHOST)
        # Air that came back in through an outlet would bring energy from nowhere, and feed on itself.
        for ghosts, _ in self.block.boundary_layers(Side.DOWNWIND & ~self.boundaries.pressure_free):
            np.maximum(self.u[0][ghosts], 0, out=self.u[0][ghosts])

    def refresh_pressure(self) -> None:
        self.block.refresh(self.p, free=self.boundaries.pressure_free, layers=GHOST)

    def refresh_scalars(self, *fields: Array, layers: int = GHOST) -> None:
        self.crossings.let_out(*fields)
        self.block.refresh(*fields, free=self.boundaries.scalar_free, layers=layers)

    def refresh(self) -> None:
        """Bring the ghost cells of every unknown up to date."""
        self.refresh_velocity()
        self.refresh_pressure()
        self.refresh_scalars(*self.scalars.values())

    def load(self, state: State) -> None:
        """Take the cells' values from `state`. The caller must bring the fluxes and the viscosity in line."""
        for name, field in self.unknowns.items():
            self.block.interior(field)[:] = state[name]
        self.refresh()

    def state(self) -> State:
        """Views of the live fields."""
        return {name: self.block.interior(field) for name, field in self.unknowns.items()}

    def snapshot(self) -> State:
        """Copies of the fields."""
        copies = {name: np.empty_like(field) for name, field in self.unknowns.items()}
        self.block.assign(copies.values(), self.unknowns.values())
        return {name: self.block.interior(copy) for name, copy in copies.items()}

    def cell_volumes(self) -> Array:
        """Return the volumes of the block's cells, in the order of `state`."""
        grid = self.grid
        columns = self.block.part.along.cells, self.block.part.across.cells
        plan_areas = np.outer(np.diff(grid.along), np.diff(grid.across))
        stretched_areas = plan_areas * grid.stretch(grid.column_ground())
        return stretched_areas[columns][..., None] * np.diff(grid.levels)

    def faces(self, flux: Vector, prefix: str) -> State:
        """Views of each cell's six faces, which between them hold all of the block's."""
        views = {}
        for name, field, axis in zip(("along", "across", "up"), flux, (0, 2, 1), strict=True):
            high = [slice(GHOST, -GHOST)] * 3
            high[axis] = slice(GHOST + 1, 1 - GHOST)
            views[f"{prefix}_{name}_low"] = self.block.interior(field)
            views[f"{prefix}_{name}_high"] = field[tuple(high)].transpose(0, 2, 1)
        return views

    def mass_imbalance(self) -> float:
        """Outflow less inflow, over the inflow."""
        outflow = 0.0
        for flux, axis in zip(self.flux, (0, 2, 1), strict=True):
            faces = np.moveaxis(flux, axis, 0)[:, GHOST:-GHOST, GHOST:-GHOST]
            outflow += faces[-GHOST].sum(dtype=float) - faces[GHOST].sum(dtype=float)
        return float(self.block.sum(outflow)) / self.throughput

    def _fill_with_inflow(self, problem: Problem) -> None:
        """Every column starts as the inlet's. That also sets the ghost values that each side holds."""
        z = _inlet_heights(problem.grid)[:, self.block.part.across.padded]
        profiles = problem.inflow.state(z, self.closure.c_mu)
        profiles |= {scalar.name: scalar.inflow(z) for scalar in problem.scalars}
        for name, profile in profiles.items():
            self.block.assign([self.unknowns[name]], [profile.astype(self.block.dtype)])

    def _fill_from(self, parent: Parent) -> None:
        """The cells and the ghosts, a few planes at a time."""
        grid = self.grid
        part = self.block.part
        along = _with_ghosts(grid.along)[part.along.padded, None, None]
        across = _with_ghosts(grid.across)[part.across.padded]
        stretch = part.pad(grid.stretch(grid.column_ground()[part.with_halo]))[:, None, :]
        for first in range(0, len(along), PLANES_AT_ONCE):
            planes = slice(first, first + PLANES_AT_ONCE)
            heights = stretch[planes] * _ghosted_levels(grid)[:, None]
            for name, values in parent.state(along[planes], across, heights).items():
                self.unknowns[name][planes] = values


def _with_ghosts(nodes: Array) -> Array:
    """Where the cells lie along an axis. The ghosts are on the boundary."""
    return np.pad([nodes[0], *midpoints(nodes), nodes[-1]], GHOST - 1, mode="edge")


def _ghosted_levels(grid: Grid) -> Array:
    """Those under the ground are as the first cell."""
    return np.maximum(_with_ghosts(grid.levels), grid.levels[1] / 2)


def _inlet_heights(grid: Grid) -> Array:
    """Above the ground, on the upwind side's cells and their ghosts: [level, across]."""
    stretch = grid.stretch(midpoints(grid.ground[0]))
    return _ghosted_levels(grid)[:, None] * np.pad(stretch, GHOST, mode="edge")


def mean_low_speed(problem: Problem) -> float:
    """Return the mean speed of the inflow, over the lower half of the levels."""
    centres = midpoints(problem.grid.levels)
    return float(problem.inflow.speed(centres[: len(centres) // 2]).mean())


def _inlet_flux(problem: Problem) -> float:
    grid = problem.grid
    stretch = grid.stretch(midpoints(grid.ground[0]))
    areas = np.outer(np.diff(grid.levels), np.diff(grid.across) * stretch)
    heights = _inlet_heights(grid)[GHOST:-GHOST, GHOST:-GHOST]
    return float((areas * problem.inflow.speed(heights)).sum())
