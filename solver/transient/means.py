"""Means over the recorded time steps, and the stresses of the motion about them."""

from ...arrays import Array
from ..equations.stress import COMPONENTS, add_reynolds_stress
from ..flow import VELOCITY, Flow, State
from ..kernels.jit import cellwise
from ..kernels.stencils import Cell, Fields, Vector

RESOLVED = [f"{pair}_resolved" for pair in COMPONENTS]


class Means:
    """It sums departures from the first state, so that single precision is enough."""

    def __init__(self, flow: Flow) -> None:
        block = flow.block
        self.flow = flow
        self.count = 0
        self._origin = {name: block.field(field) for name, field in flow.unknowns.items()}
        self._sums = {name: block.field() for name in [*flow.unknowns, *COMPONENTS, *RESOLVED]}
        # Views of the cells.
        self.origin = {name: block.interior(field) for name, field in self._origin.items()}
        self.sums = {name: block.interior(field) for name, field in self._sums.items()}

    def add(self) -> None:
        flow = self.flow
        cells = flow.block.cells
        self.count += 1
        for name, field in flow.unknowns.items():
            _add_departure(cells, field, self._origin[name], self._sums[name])
        first_velocity = tuple(self._origin[name] for name in VELOCITY)
        _add_products(cells, flow.u, first_velocity, tuple(self._sums[name] for name in RESOLVED))
        add_reynolds_stress(flow, tuple(self._sums[name] for name in COMPONENTS))

    def state(self) -> State:
        return {name: origin + self._mean(name) for name, origin in self.origin.items()}

    def stresses(self) -> dict[str, Array]:
        """The modelled ones, such as uv, and the resolved ones, such as uv_resolved."""
        stresses = {}
        for pair, resolved in zip(COMPONENTS, RESOLVED, strict=True):
            stresses[pair] = self._mean(pair)
            stresses[resolved] = self._mean(resolved) - self._mean(pair[0]) * self._mean(pair[1])
        return stresses

    def fields(self) -> State:
        """Views of all that it has gathered."""
        groups = {"origin": self.origin, "sum": self.sums}
        return {f"{group}_{name}": field for group, fields in groups.items() for name, field in fields.items()}

    def _mean(self, name: str) -> Array:
        return self.sums[name] / self.count


@cellwise
def _add_departure(c: Cell, now: Array, origin: Array, total: Array) -> None:
    total[c] += now[c] - origin[c]


@cellwise
def _add_products(c: Cell, velocity: Vector, origin: Vector, sums: Fields) -> None:
    u = velocity[0][c] - origin[0][c]
    v = velocity[1][c] - origin[1][c]
    w = velocity[2][c] - origin[2][c]
    sums[0][c] += u * u
    sums[1][c] += v * v
    sums[2][c] += w * w
    sums[3][c] += u * v
    sums[4][c] += u * w
    sums[5][c] += v * w
