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
from ...solver.sources.inflow_eddies import FADING, SHARES, Eddies
from ...solver.transient.eddy_stepper import EddyZone
from ...solver.transient.march import TimeSteps
from ...turbines.layout import Layout
from ...turbulence.spectra import IEC_SIGMAS, Turbulence, default_lengths, tensor
from .time_steps import WAKE_SPEED, time_steps_within, yaw_periods

RESOLVED_HEIGHT = 8  # spacings: the eddies are never made for a lower height than this
CELLS_IN_A_SAMPLE = 3  # that the wind crosses; the shortest wave that a grid carries well is then sampled twice
PASSAGES = 4  # that are recorded, at least
MOST_POINTS_ACROSS = 48
MOST_TIMES = 20_000
UPWARD_GROWTH = 1.25  # of the generator's rows, where that leaves them further apart than the spacing
SMOOTHING = 1.0  # in the generator's own steps
SEED = 1
SEPARATING_SLOPE = 17  # degrees
SLOW_LAYER = 1.5  # spacings
TURBULENT_DEPTH = 10  # spacings
# For the estimate of the cost.
USUAL_COURANT = 0.9  # of the inflow's fastest wind, on the shortest cells
SECONDS_A_CELL = 150e-9  # in a step, on one core


@dataclass(frozen=True)
class EddyPlan:
    zone: EddyZone
    height: float  # whose turbulence the inflow has
    expected_steps: int
    core_seconds: float  # that the march is expected to take


def plan_eddies(case: Case, layout: Layout, setting: Setting) -> tuple[EddyPlan, TimeSteps]:
    grid = setting.grid
    half_length, _ = half_sizes(setting.area, grid.frame)
    sheet = np.searchsorted(grid.along, start_of_fetch(setting.area, grid.frame, setting.spacing))
    zone = EddyZone(case.turbulence, max(int(sheet), len(SHARES)), grid.columns_in(setting.area))
    relief = np.ptp(grid.column_ground()[zone.columns])
    height = float(max(layout.table["hub_height"], default=max(relief, RESOLVED_HEIGHT * setting.spacing)))
    height = min(height, setting.height_range[1] / 2)

    steps = _samples(case, layout, setting, height, length=half_length - grid.along[zone.first_plane])
    finest = np.diff(grid.along).min()
    fastest = max(setting.inflow_table.speeds.max() / USUAL_COURANT, layout.tip_speed(setting))
    expected_steps = round(steps.total * max(steps.length * fastest / finest + 0.5, 1))
    return EddyPlan(zone, height, expected_steps, expected_steps * grid.cells * SECONDS_A_CELL), steps


def eddy_warnings(case: Case, steepest_slope: float, spacing: float, heights: Array, probe_count: int) -> list[str]:
    """`heights` are those of the maps and the probes."""
    warnings = []
    if case.resolves_eddies and probe_count > MOST_PROBES:
        warnings.append(f"Of the {probe_count:,} probes, only the first {MOST_PROBES} get a series in time.")
    if case.turbulence == "les" and steepest_slope > SEPARATING_SLOPE:
        warnings.append(
            f"The area has slopes of {steepest_slope:.0f} degrees. With turbulence: les, the flow leaves them too late "
            "and their wakes are too short. Give turbulence: des."
        )
    if case.turbulence == "des" and heights.min() < SLOW_LAYER * spacing:
        warnings.append(
            f"With turbulence: des, the wind within {SLOW_LAYER:g} spacings of the ground is too slow, by up to a "
            f"fifth. For {heights.min():g} m, give a grid.spacing of {heights.min() / SLOW_LAYER:.3g} m or less."
        )
    if case.resolves_eddies and heights.max() > TURBULENT_DEPTH * spacing:
        warnings.append(
            f"The inflow's eddies fade with height. At {TURBULENT_DEPTH * spacing:.3g} m their turbulence is about a "
            f"third too weak, and at {heights.max():g} m it is weaker still."
        )
    return warnings


def inflow_eddies(plan: EddyPlan, setting: Setting, seconds: float) -> Eddies:
    """For a march of so many seconds. The generator has fewer points than the grid, where that is wide."""
    from ...turbulence.generator.field import FEWEST_STEPS, Plane, generate

    grid = setting.grid
    spacing = setting.spacing
    turbulence = _turbulence(setting, plan.height)
    fine_nodes = grid.across[1:][np.diff(grid.across) < FADING[1] * spacing]
    half_width = fine_nodes.max()
    across = np.linspace(-half_width, half_width, min(ceil(2 * half_width / spacing) + 1, MOST_POINTS_ACROSS))
    levels = _rows(spacing, top=grid.levels[1:][np.diff(grid.levels) < FADING[1] * spacing].max(initial=spacing))
    rate = turbulence.speed / spacing
    times = int(np.clip(2 * ceil(seconds * rate / 2), FEWEST_STEPS, MOST_TIMES))

    field = generate(turbulence, Plane(across, levels, plan.height, rate, times), np.zeros((3, len(levels))), SEED)
    unit_sigmas = IEC_SIGMAS * sigma_u(setting, np.array(1.0))
    velocity = np.stack(
        [sigma * _resolvable(part) for sigma, part in zip(unit_sigmas, field.fluctuation, strict=True)], axis=1
    )
    return Eddies(velocity, rate, across, levels, plan.zone.first_plane, spacing)


def _resolvable(fluctuation: Array) -> Array:
    """One component [time, across, level] without its shortest waves, which would die at once, and of unit variance."""
    from scipy.ndimage import gaussian_filter

    smooth = gaussian_filter(fluctuation, SMOOTHING, mode=("wrap", "mirror", "mirror"))
    return smooth / smooth.std()


def _turbulence(setting: Setting, height: float) -> Turbulence:
    """The inflow's at that height, with the shear stress of a log layer."""
    sigmas = IEC_SIGMAS * sigma_u(setting, setting.inflow_tke(np.array(height)))
    stresses = tensor(sigmas, uw=-((sigmas[0] / SIGMA_U) ** 2))
    speed = float(setting.inflow_speed(np.array(height)))
    return Turbulence(speed, stresses, default_lengths(height, sigmas)).with_safe_shear()


def _samples(case: Case, layout: Layout, setting: Setting, height: float, length: float) -> TimeSteps:
    """By default, a record long enough for the inflow's own mean. `length` is from the sheet to the area's end."""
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
