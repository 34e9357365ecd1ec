"""The time steps of an unsteady case."""

from math import ceil
from typing import Any

import numpy as np

from ...arrays import Array
from ...cases.schema import UnsteadyKeys
from ...errors import InputError
from ...results.setting import Setting
from ...solver.transient.march import TimeSteps
from ...turbines.layout import Layout
from ...turbines.rotor_grid import WAKE

STEPS_IN_A_PERIOD = 32  # of the yaw, by default
FEWEST_IN_A_PERIOD = 8
PERIODS = 4  # that are recorded
WAKE_SPEED = 0.6  # the share of the wind at which a change travels down a wake
SPIN_UP = 1.5  # passages; after one, the slow core of a deep wake is still changing
MOST_STEPS = 1_000_000


def choose_time_steps(keys: UnsteadyKeys | None, layout: Layout, setting: Setting, height: float) -> TimeSteps | None:
    """None for a steady case; a moving yaw makes a case unsteady. With no turbines, the wind at `height` sets them."""
    periods = yaw_periods(layout, setting)
    if not (keys or periods.size):
        return None
    speed, length = _speed_and_length(layout, setting, height)
    passage = length / (WAKE_SPEED * speed)
    step = float(np.diff(setting.grid.along).min()) / speed
    if not periods.size:
        return time_steps_within(keys, step, passage, duration=passage)
    _require_steps_in_period(keys.time_step if keys else None, periods.min())
    step = periods.min() / max(STEPS_IN_A_PERIOD, ceil(periods.min() / step))
    steps = time_steps_within(keys, step, passage, duration=PERIODS * periods.max())
    return steps._replace(period=max(1.0, float(periods.max() / steps.length)))


def yaw_periods(layout: Layout, setting: Setting) -> Array:
    """Return the periods, in seconds, of the turbines whose yaw moves."""
    hertz = layout.yaw_hertz(setting)
    return 1 / hertz[hertz > 0]


def time_steps_within(keys: UnsteadyKeys | None, step: float, passage: float, duration: float) -> TimeSteps:
    """What the keys ask for, or else these defaults. `passage` is the time that a change takes to cross the flow."""
    keys = keys or UnsteadyKeys()
    step = keys.time_step or step
    spin_up = SPIN_UP * passage if keys.spin_up is None else keys.spin_up
    steps = TimeSteps(float(step), spin_up=round(spin_up / step), recorded=round((keys.duration or duration) / step))
    if steps.recorded < 2 or steps.total > MOST_STEPS:
        raise InputError(
            f"unsteady makes {steps.total:,} steps of {step:.3g} s, with {steps.recorded:,} recorded. "
            f"Change its duration or time_step, so that 2 or more are recorded out of {MOST_STEPS:,} at most."
        )
    return steps


def time_step_keys(keys: UnsteadyKeys | None, steps: TimeSteps) -> dict[str, Any]:
    """Return the keys under `unsteady` that give those steps."""
    return {
        "unsteady": keys or UnsteadyKeys(),
        "unsteady.time_step": steps.length,
        "unsteady.spin_up": steps.spin_up * steps.length,
        "unsteady.duration": steps.recorded * steps.length,
    }


def _speed_and_length(layout: Layout, setting: Setting, height: float) -> tuple[float, float]:
    """Return the wind's speed, and the length of its way through the turbines and wakes, or else through the area."""
    if not len(layout):
        return float(setting.inflow_speed(np.array(height))), setting.area.span
    along, _ = setting.grid.frame.from_map(*layout.in_metres(setting))
    speed = setting.inflow_speed(layout.table["hub_height"].to_numpy()).min()
    length = np.max(along + WAKE[1] * layout.table["diameter"]) - along.min()
    return float(speed), float(length)


def _require_steps_in_period(time_step: float | None, period: float) -> None:
    if time_step and time_step > period / FEWEST_IN_A_PERIOD:
        raise InputError(
            f"unsteady.time_step is {time_step:g} s, but the yaw's period is {period:.3g} s. "
            f"Give at most {period / FEWEST_IN_A_PERIOD:.3g} s, or leave the key out."
        )
