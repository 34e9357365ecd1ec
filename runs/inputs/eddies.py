"""What a run that resolves the eddies needs: where they begin, how long to march, and the turbulence that comes in."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from ...arrays import Array
from ...cases.schema import Case
from ...mesh.design import half_sizes
from ...mesh.fetch import start_of_fetch
from ...results.sampling import SIGMA_U, sigma_u
from ...results.series import MOST_PROBES
from ...results.setting import Setting
from ...solver.solution import MOST_SAMPLING_ERROR
from ...solver.sources.inflow_eddies import FADING, REEL, SHARES, Eddies, interpolation
from ...solver.transient.eddy_stepper import EddyZone
from ...solver.transient.march import TimeSteps
from ...turbines.layout import Layout
from ...turbulence.spectra import IEC_SIGMAS, Turbulence, default_lengths, tensor
from .time_steps import MOST_STEPS, WAKE_SPEED, time_steps_within, yaw_periods

RESOLVED_HEIGHT = 8  # spacings: the eddies are never made for a lower height than this
CELLS_IN_A_SAMPLE = 3  # that the wind crosses; the shortest wave that a grid carries well is then sampled twice
PASSAGES = 4  # that are recorded, at least
MOST_POINTS_ACROSS = 48
MOST_POINTS_UP = 48
LONGEST_RECORD = 8  # times that which is planned
UPWARD_GROWTH = 1.25  # of the generator's rows, where that leaves them further apart than the spacing
SMOOTHING = 0.7  # in the generator's own steps
UNRESOLVED = 0.35  # of the variance, one spacing above the ground
SURPLUS = 1.1  # of sigma, which the subgrid model takes from the eddies as they become real
SEED = 1
# For the estimate of the cost.
USUAL_COURANT = 0.9  # of the inflow's fastest wind, on the shortest cells
SECONDS_A_CELL = 150e-9  # in a step, on one core


@dataclass(frozen=True)
class EddyPlan:
    zone: EddyZone
    height: float  # whose turbulence the inflow has
    most_recorded: int  # samples, to which the record may grow until its mean is settled
    expected_steps: int
    core_seconds: float  # that the march is expected to take


def plan_eddies(case: Case, layout: Layout, setting: Setting) -> tuple[EddyPlan, TimeSteps]:
    grid = setting.grid
    half_length, _ = half_sizes(setting.area, grid.frame)
    sheet = np.searchsorted(grid.along, start_of_fetch(setting.area, grid.frame, setting.spacing))
    zone = EddyZone(max(int(sheet), len(SHARES)), grid.columns_in(setting.area))
    relief = np.ptp(grid.column_ground()[zone.columns])
    height = float(max(layout.table["hub_height"], default=max(relief, RESOLVED_HEIGHT * setting.spacing)))
    height = min(height, setting.height_range[1] / 2)

    steps = _samples(case, layout, setting, height, length=half_length - grid.along[zone.first_plane])
    is_given = case.unsteady and case.unsteady.duration
    most_recorded = steps.recorded if is_given else min(LONGEST_RECORD * steps.recorded, MOST_STEPS - steps.spin_up)
    finest = np.diff(grid.along).min()
    fastest = max(setting.inflow_table.speeds.max() / USUAL_COURANT, layout.tip_speed(setting))
    expected_steps = round(steps.total * max(steps.length * fastest / finest + 0.5, 1))
    return EddyPlan(zone, height, most_recorded, expected_steps, expected_steps * grid.cells * SECONDS_A_CELL), steps


def eddy_warnings(case: Case, spacing: float, heights: Array, probe_count: int) -> list[str]:
    """`heights` are those of the maps and the probes."""
    if not case.resolves_eddies:
        return []
    warnings = []
    if probe_count > MOST_PROBES:
        warnings.append(f"Of the {probe_count:,} probes, only the first {MOST_PROBES} get a series in time.")
    if heights.min() < spacing:
        warnings.append(
            "Within a spacing of the ground, the grid carries few eddies and the speed may be out by a tenth. "
            f"For {heights.min():g} m, give a grid.spacing of that or less."
        )
    if heights.max() > (case.grid.eddy_depth or 0):
        warnings.append(f"The inflow's eddies fade above grid.eddy_depth. For {heights.max():g} m, raise that key.")
    return warnings


def inflow_eddies(plan: EddyPlan, setting: Setting) -> Eddies:
    """The generator has fewer points than the grid, where that is wide."""
    from ...turbulence.generator.field import Plane, generate

    grid = setting.grid
    spacing = setting.spacing
    turbulence = _turbulence(setting, plan.height)
    fine_nodes = grid.across[1:][np.diff(grid.across) < FADING[1] * spacing]
    half_width = fine_nodes.max()
    across = np.linspace(-half_width, half_width, min(ceil(2 * half_width / spacing) + 1, MOST_POINTS_ACROSS))
    rows = _rows(spacing, top=grid.levels[1:][np.diff(grid.levels) < FADING[1] * spacing].max(initial=spacing))
    rate = turbulence.speed / spacing
    plane = Plane(across, rows, plan.height, rate, REEL)
    count = min(ceil(rows[-1] / spacing), MOST_POINTS_UP)
    levels = (np.arange(count) + 0.5) * rows[-1] / count
    steps = spacing, across[1] - across[0], rows[-1] / count
    resolved_share = 1 - UNRESOLVED * np.minimum(spacing / levels, 1) ** (2 / 3)
    sigmas = SURPLUS * sigma_u(setting, resolved_share)

    def reel(number: int) -> Array:
        field = generate(turbulence, plane, np.zeros((3, len(rows))), SEED + number)
        smooth = [sigma * _resolvable(part) for sigma, part in zip(IEC_SIGMAS, field.fluctuation, strict=True)]
        velocity = _without_divergence(np.array(smooth) @ interpolation(rows, levels).T, steps)
        return (velocity * sigmas / velocity[0].std(axis=(0, 1))).swapaxes(0, 1).astype(np.float32)

    return Eddies(reel, rate, across, levels, plan.zone.first_plane, spacing)


def _resolvable(fluctuation: Array) -> Array:
    """One component [time, across, level] without its shortest waves, which would die at once, and of unit variance."""
    from scipy.ndimage import gaussian_filter

    smooth = gaussian_filter(fluctuation, SMOOTHING, mode=("wrap", "mirror", "mirror"))
    return smooth / smooth.std()


def _without_divergence(velocity: Array, steps: tuple[float, float, float]) -> Array:
    """Take from frozen eddies [component, time, across, level] what the pressure would. Time runs upwind."""
    from scipy.fft import dctn, idctn, irfft, rfft

    def slope(values: Array, axis: int, at_walls: float) -> Array:
        """Beyond a wall the values are mirrored, with that sign."""
        before = np.roll(values, 1, axis)
        after = np.roll(values, -1, axis)
        if not axis:
            return (before - after) / (2 * steps[0])
        before.swapaxes(0, axis)[0] = at_walls * values.swapaxes(0, axis)[0]
        after.swapaxes(0, axis)[-1] = at_walls * values.swapaxes(0, axis)[-1]
        return (after - before) / (2 * steps[axis])

    divergence = sum(slope(part, axis, -1) for axis, part in enumerate(velocity))
    spectrum = rfft(dctn(divergence, axes=(1, 2)), axis=0)
    times, *counts = velocity.shape[1:]
    cycles = np.ix_(np.arange(len(spectrum)) / times, *(np.arange(count) / (2 * count) for count in counts))
    squares = sum((np.sin(2 * np.pi * each) / step) ** 2 for each, step in zip(cycles, steps, strict=True))
    potential = idctn(
        irfft(spectrum / np.where(squares > 1e-12 * np.max(squares), -squares, np.inf), times, axis=0), axes=(1, 2)
    )
    return velocity - np.array([slope(potential, axis, 1) for axis in range(3)])


def _turbulence(setting: Setting, height: float) -> Turbulence:
    """The inflow's at that height, with the shear stress of a log layer."""
    sigmas = IEC_SIGMAS * sigma_u(setting, setting.inflow_tke(np.array(height)))
    stresses = tensor(sigmas, uw=-((sigmas[0] / SIGMA_U) ** 2))
    speed = float(setting.inflow_speed(np.array(height)))
    return Turbulence(speed, stresses, default_lengths(height, sigmas)).with_safe_shear()


def _samples(case: Case, layout: Layout, setting: Setting, height: float, length: float) -> TimeSteps:
    """Return the time steps.

    By default the record is long enough for the inflow's own mean. `length` is from the sheet to the area's end.
    """
    turbulence = _turbulence(setting, height)
    passage = length / (WAKE_SPEED * turbulence.speed)
    wanted_error = MOST_SAMPLING_ERROR * turbulence.speed / 2  # the lowest levels and a wake will need the rest
    variance_times = 2 * np.sum(turbulence.sigmas**2 * np.diag(turbulence.time_scales))
    duration = max(PASSAGES * passage, variance_times / wanted_error**2, *PASSAGES * 2 * yaw_periods(layout, setting))
    interval = CELLS_IN_A_SAMPLE * float(np.diff(setting.grid.along).min()) / turbulence.speed
    return time_steps_within(case.unsteady, interval, passage, float(duration))


def _rows(spacing: float, top: float) -> Array:
    rows = [spacing / 2]
    while rows[-1] < top:
        rows.append(max(rows[-1] + spacing, UPWARD_GROWTH * rows[-1]))
    return np.array(rows)
