"""Blade elements, the tip correction, the controller and the stencils, against exact and published answers."""

from dataclasses import replace
from math import erf, pi
from pathlib import Path

import numpy as np
import pytest
from oroshi.mesh.decomposition import GHOST, Cuts
from oroshi.mesh.grid import Frame, Grid, midpoints
from oroshi.parallel.communicator import SERIAL, Communicator
from oroshi.solver.boundaries.inlet import LogLaw
from oroshi.solver.closures import closure_named
from oroshi.solver.flow import Flow
from oroshi.solver.problem import Problem
from oroshi.solver.sources.source import MomentumSystem, Response
from oroshi.turbines.blades import synthetic
from oroshi.turbines.blades.control import ELEMENTS
from oroshi.turbines.blades.lifting_line import TipCorrection
from oroshi.turbines.blades.machine import RPM, Machine, MachineKeys
from oroshi.turbines.blades.momentum import MomentumTheory, free_speed
from oroshi.turbines.blades.spokes import Spokes
from oroshi.turbines.blades.stencils import Probes, Spread
from oroshi.turbines.rotor import Rotor
from oroshi.validation import nrel_rotor
from oroshi.validation.harness import Harness

BLADE = synthetic.generic_blade(100)


def test_momentum_theory_finds_the_induction_that_the_blade_was_designed_for():
    elements = BLADE.elements(60)
    found = MomentumTheory(elements, 0)(1.0, synthetic.TIP_SPEED_RATIO * elements.radii / 50)
    outer = (elements.radii > 20) & (elements.radii < 48)
    assert 1 - found.axial_speed[outer] == pytest.approx(synthetic.INDUCTION, abs=0.004)


def test_the_free_speed_undoes_buhls_thrust():
    random = np.random.default_rng(1)
    a, loss = random.uniform([[-0.3], [0.05]], [[0.95], [1]], (2, 500))
    heavy = 8 / 9 + (4 * loss - 40 / 9) * a + (50 / 9 - 4 * loss) * a**2
    thrust_coefficient = np.where(a < 0.4, 4 * loss * a * (1 - a), heavy)
    assert free_speed(7 * (1 - a), thrust_coefficient * 7**2 / 2, loss) == pytest.approx(7)


def test_no_rotor_beats_betz_and_any_wind_gives_finite_loads():
    random = np.random.default_rng(2)
    for _ in range(20):
        blade = replace(BLADE, chords=BLADE.chords * random.uniform(0.3, 2), count=random.integers(1, 6))
        theory = MomentumTheory(blade.elements(20), random.uniform(-0.3, pi / 2))
        assert theory.coefficients(np.linspace(0, 15, 31))[0].max() < 16 / 27
        assert np.isfinite(theory(*random.normal(0, 20, (2, 50, 20))).loads).all()


def test_an_elliptic_wing_has_prandtls_downwash():
    """One thin blade that stands still, blurred so widely that the flow has none of its downwash."""
    wing = replace(BLADE, chords=np.full_like(BLADE.chords, 1e-3), count=1).elements(80)
    span = BLADE.radius - BLADE.hub_radius
    place = 2 * (wing.radii - BLADE.hub_radius) / span - 1
    along, across = TipCorrection(wing, 30 * span).missing_wind(np.sqrt(1 - place**2), pi / 2)
    assert -across[abs(place) < 0.7] == pytest.approx(1 / (2 * span), rel=0.03)
    assert along == pytest.approx(0, abs=1e-9)


def test_many_blades_miss_what_a_blurred_vortex_cylinder_does():
    elements = replace(BLADE, chords=np.full_like(BLADE.chords, 0.1), count=12).elements(30)
    helix_angle = pi / 2 * np.exp(-3)
    width = 5.0
    along, _ = TipCorrection(elements, width).missing_wind(np.ones(30), helix_angle)
    sheet = 12 / (2 * pi * 50 * np.tan(helix_angle))
    rings = (elements.radii > 45) & (elements.radii < 48)
    depths = (50 - elements.radii[rings]) / width
    outside = [(1 - erf(depth)) / 2 + width / 50 * np.exp(-(depth**2)) / (4 * np.sqrt(pi)) for depth in depths]
    assert -along[rings] == pytest.approx(sheet / 2 * np.array(outside), rel=0.04)


def test_the_nrel_rotor_has_its_published_coefficients_and_controller(data, tmp_path):
    blade = nrel_rotor.nrel_machine(Harness(data, tmp_path, tmp_path)).blade
    assert MomentumTheory(blade.elements(ELEMENTS), 0).coefficients(7.55) == pytest.approx(nrel_rotor.CCBLADE, rel=0.01)

    polars = tuple(data / name for name in nrel_rotor.POLARS)
    numbers = ("rated_power", 5296.61), ("max_rotor_speed", 12.1)
    control = Machine.read(MachineKeys("lines", 126, data / nrel_rotor.BLADE, polars, numbers), "").control
    gear = 97
    assert 1.225 * control.gain / gear**3 == pytest.approx(2.332287, rel=0.03)
    assert np.divide(control.pitch_gains(0), gear) == pytest.approx([0.018827, 0.0080686], rel=0.01)


@pytest.mark.parametrize(("before", "wind"), [(5, 8), (8, 10.6), (9, 14), (20, 13), (15, 7)])
def test_the_controller_comes_to_its_steady_schedule(before, wind):
    numbers = ("rated_power", 3000), ("max_rotor_speed", 13)
    machine = Machine.read(MachineKeys("lines", 100, Path("builtin:generic"), (), numbers), "")
    control = machine.control
    elements = machine.blade.elements(ELEMENTS)
    theory = MomentumTheory(elements, 0)
    now = control.settled(before)
    for _ in range(130):
        theory = theory if theory.pitch == now.pitch else MomentumTheory(elements, now.pitch)
        torque = elements.torque(theory(wind, now.speed * elements.radii).loads)
        now = control.after(0.5, now, torque)
    assert now == pytest.approx(control.settled(wind), abs=0.004)
    if wind > 12:
        assert (now.speed / RPM, 1.225 * torque * now.speed) == pytest.approx((13, 3e6), rel=0.005)


def test_a_rotor_turns_clockwise_as_seen_from_upwind():
    spokes = Spokes(Rotor(0, 0, 70, 100, 1), np.array([10.0]), 4, heading=0)
    np.testing.assert_allclose(spokes.points[:2], [[0, 0, 80], [0, -10, 70]], atol=1e-9)
    np.testing.assert_allclose(spokes.forward[:2, 0], [[0, -1, 0], [0, 0, -1]], atol=1e-9)


def test_swaying_points_move_as_their_spokes_do():
    rotor = Rotor(5, 7, 70, 100, 1, heading=0.2, sway=0.3, frequency=0.1)
    before, now, after = (Spokes(rotor, BLADE.radii, 3, rotor.heading_at(t)).points for t in (0.999, 1, 1.001))
    np.testing.assert_allclose(rotor.swaying_velocity(now, 1), (after - before) / 0.002, atol=1e-4)


def problem_on_a_slope(random):
    along, across, levels = (np.append(0, np.cumsum(random.uniform(0.8, 1.2, 24))) for _ in range(3))
    ground = 0.3 * along[:, None] - 0.2 * across
    grid = Grid(Frame(0, 0, 270), along, across, levels, ground, top=levels[-1] + ground.mean())
    return Problem(grid, np.full((24, 24), 0.01), LogLaw(8, 10, 0.01), closure_named("fp"))


@pytest.mark.parametrize("seed", range(4))
def test_stencils_on_uneven_cells_over_a_slope(seed):
    """A force keeps its size and its place, and a linear field is sampled exactly."""
    random = np.random.default_rng(seed)
    flow = Flow(problem_on_a_slope(random), np.float64, SERIAL)
    grid = flow.grid
    elevations = grid.elevations(grid.column_ground(), midpoints(grid.levels))
    centres = np.broadcast_arrays(midpoints(grid.along)[:, None, None], midpoints(grid.across)[:, None], elevations)
    points = random.uniform(9, 14, (5, 3))
    for component, coordinate in zip(flow.u, centres, strict=True):
        flow.block.interior(component)[:] = coordinate
    np.testing.assert_allclose(Probes(grid, points).winds(flow), points, atol=1e-9)

    forces = random.uniform(1, 2, 5)
    field = flow.block.field()
    Spread(flow, points, 1.5).add(field, forces)
    assert field.sum() == pytest.approx(forces.sum())
    moments = [np.sum(flow.block.interior(field) * coordinate) for coordinate in centres]
    np.testing.assert_allclose(moments, forces @ points, atol=0.02 * forces.sum())


class OneOfFour(Communicator):
    """Its sums are of its own block alone."""

    size = 4

    def __init__(self, rank):
        self.rank = rank


def test_ranks_share_the_points_winds_forces_and_fluxes():
    random = np.random.default_rng(5)
    problem = problem_on_a_slope(random)
    points, forces = random.uniform(9, 14, (2, 20, 3))

    def on(comm):
        flow = Flow(problem, np.float64, comm, Cuts((0, 12, 24), (0, 12, 24)) if comm.size > 1 else None)
        residual = flow.block.vector()
        spread = Spread(flow, points, 1.5)
        spread.add_force(MomentumSystem(residual, None, None, 1), forces)
        spread.adjust_fluxes(Response(flow.block.field(1), None), forces)
        with_high_faces = np.array([*residual, *flow.flux])[:, GHOST : 1 - GHOST, :, GHOST : 1 - GHOST]
        return flow.block.part, Probes(flow.grid, points).winds(flow), with_high_faces

    _, winds, whole = on(SERIAL)
    parts = [on(OneOfFour(rank)) for rank in range(4)]
    np.testing.assert_allclose(sum(own for _, own, _ in parts), winds)
    for part, _, fields in parts:
        mine = whole[:, part.along.start :, :, part.across.start :][:, :13, :, :13]
        np.testing.assert_allclose(fields[:, :-1, :, :-1], mine[:, :-1, :, :-1])
        np.testing.assert_allclose(fields[3, -1, :, :-1], mine[3, -1, :, :-1])
        np.testing.assert_allclose(fields[4, :-1, :, -1], mine[4, :-1, :, -1])
