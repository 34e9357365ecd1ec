"""How hard the solver is to try, and what it returns: a flow, with the verdict on it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import DTypeLike

from ..arrays import Array
from ..parallel.communicator import SERIAL, Communicator
from ..terrain.area import Area
from .flow import State
from .simple import Residuals

MOST_DRIFT = 0.01  # of the inflow speed
MOST_SAMPLING_ERROR = 0.02  # of the inflow speed


@dataclass(frozen=True)
class Controls:
    tolerance: float = 1e-3  # of velocity, over the inflow speed
    area: Area | None = None  # over which it must be met; None is the whole domain
    depth: float = 200.0  # and up to this height above the ground
    max_iterations: int = 2000
    earlier_iterations: int = 0  # that led to the starting state; a long run must stay still for longer
    courant: float = 15.0
    two_grids_from: int = 40_000  # cells; with fewer, a coarse grid costs more than it saves
    threads: int = 1
    comm: Communicator = SERIAL
    dtype: DTypeLike = np.float32


@dataclass(frozen=True)
class Swing:
    rms: Array  # of the velocity in each cell, m/s
    scale: float  # the inflow speed


@dataclass(frozen=True)
class _Start:
    start_converged: bool  # the steady solve before it
    start_swung: bool  # that solve found no steady state, which is a reason to march and no fault

    @property
    def start_was_cut_short(self) -> bool:
        return not (self.start_converged or self.start_swung)


@dataclass(frozen=True)
class DriftVerdict(_Start):
    unsettled_steps: int  # of those recorded, whose iterations did not converge
    drift: float  # of the mean velocity, over the inflow speed

    @property
    def is_converged(self) -> bool:
        return not self.start_was_cut_short and not self.unsettled_steps and self.drift <= MOST_DRIFT


@dataclass(frozen=True)
class SamplingVerdict(_Start):
    """The errors are of the mean velocity, over the inflow speed, in the area's lower levels."""

    steps: int
    mean_step: float  # seconds
    sampling_error: float  # their rms
    largest_sampling_error: float

    @property
    def is_converged(self) -> bool:
        return not self.start_was_cut_short and self.is_settled

    @property
    def is_settled(self) -> bool:
        return self.sampling_error <= MOST_SAMPLING_ERROR


@dataclass
class Solution:
    """The solved flow on this rank's block, in the grid's frame."""

    state: State
    stresses: dict[str, Array]
    converged: bool
    history: list[Residuals]
    earlier_iterations: int  # that led to its start
    mass_imbalance: float  # outflow less inflow, over the inflow
    seconds: float
    notes: list[str] = field(default_factory=list)  # what the solver had to do to get there
    swing: Swing | None = None  # if there is no steady state; `state` is then the mean
    march: DriftVerdict | SamplingVerdict | None = None  # if this is the mean of a march in time
