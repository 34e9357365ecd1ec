"""How boldly to iterate: a gentle start, smaller steps on a stall, and a retreat from a blow-up."""

from enum import Enum, auto

import numpy as np

from ...errors import OroshiError
from ..flow import Flow, State
from ..kernels.bfloat16 import pack_all, unpack_all
from ..relaxation import Relaxation
from ..simple import Residuals

RAMP_START = 0.2  # of the Courant number, at the start and after a retreat
RAMP_GROWTH = 1.1  # in each iteration
BLOW_UP = 30.0  # the growth of the momentum residual that counts as one
HARMLESS = 1e-3  # a residual under this never does
SAVE_EVERY = 20  # iterations
MOST_RETREATS = 8
PATIENCE = 250  # iterations in which the residual, or the estimate of the error, must halve
MOST_SLOWINGS = 3
TWO_GRID_RAMP_START = 0.5
TWO_GRID_RAMP_GROWTH = 1.2
TWO_GRID_PATIENCE = 150


class Decision(Enum):
    GO_ON = auto()
    SLOWED = auto()  # the step has just been made smaller
    RESTART = auto()  # from `StepControl.good_state`
    EXHAUSTED = auto()  # no steady state is in sight


class StepControl:
    def __init__(self, courant: float, start: State | None, *, on_two_grids: bool) -> None:
        self.on_two_grids = on_two_grids  # until the first trouble
        self.history: list[Residuals] = []
        self.notes: list[str] = []
        self._full_step = Relaxation(courant)
        self._ramp = TWO_GRID_RAMP_START if on_two_grids else RAMP_START

        # For retreats.
        self._start = start
        self._saved: State | None = None  # in halves, whose rounding the first iterations smooth away
        self._is_starting = True
        self._good_residual = np.inf
        self._good_at = 0
        self._went_back_to = 0
        self._retreats = 0

        # For stalls.
        self._last_halved = {"residual": np.inf, "error": np.inf}  # the value of each, when it last did
        self._progressed_at = 0
        self._shortened_at = 0
        self._slowings = 0

    @property
    def good_state(self) -> State | None:
        """Return the state to start from. None is the inflow."""
        return {name: unpack_all(halves) for name, halves in self._saved.items()} if self._saved else self._start

    @property
    def relaxation(self) -> Relaxation:
        """Return the relaxation for the next iteration."""
        return self._full_step._replace(courant=self._ramp * self._full_step.courant)

    @property
    def is_ramping(self) -> bool:
        return self._ramp < 1

    @property
    def is_stalled(self) -> bool:
        """Smaller steps have been tried, and have brought nothing."""
        return self._slowings > 0 and len(self.history) - self._progressed_at > PATIENCE

    def judge(self, residuals: Residuals, error: float, flow: Flow) -> Decision:
        """Take note of an iteration, and set the next one's step. `error` is the estimate of what is left."""
        self.history.append(residuals)
        iteration = len(self.history)
        self._ramp = min(self._ramp * (TWO_GRID_RAMP_GROWTH if self.on_two_grids else RAMP_GROWTH), 1)

        if self._is_starting:  # a saved state's rounding shows in the residual, and is no blow-up
            self._good_residual = residuals.momentum
            self._is_starting = False
        has_grown = residuals.momentum > max(BLOW_UP * self._good_residual, HARMLESS)
        if has_grown or not np.isfinite(residuals).all():
            return self._retreat(iteration)
        self._save_if_better(iteration, residuals.momentum, flow)

        if self._slowings > MOST_SLOWINGS:
            return Decision.EXHAUSTED
        # The residual is a mean, and sinks into round-off while a small wake may still be on its way.
        for name, value in ("residual", residuals.momentum), ("error", error):
            if value < 0.5 * self._last_halved[name]:
                self._last_halved[name] = value
                self._progressed_at = iteration
        waited = iteration - max(self._progressed_at, self._shortened_at)
        if self.on_two_grids and waited > TWO_GRID_PATIENCE:
            self.leave_the_coarse_grid()
        return self._slow_down(iteration) if waited > PATIENCE else Decision.GO_ON

    def leave_the_coarse_grid(self) -> None:
        """It does not help this flow. Go on from here without it."""
        iteration = len(self.history)
        self.on_two_grids = False
        self._progressed_at = iteration
        self.notes.append(f"The coarse grid did not help at iteration {iteration}; the solver went on without it.")

    def _save_if_better(self, iteration: int, residual: float, flow: Flow) -> None:
        if iteration % SAVE_EVERY or residual >= self._good_residual:
            return
        self._saved = None  # never hold two
        self._saved = {name: pack_all(field) for name, field in flow.state().items()}
        self._good_residual = residual
        self._good_at = iteration

    def _retreat(self, iteration: int) -> Decision:
        self._retreats += 1
        if self._retreats > MOST_RETREATS:
            raise OroshiError(
                f"The solver diverged {self._retreats} times, even with very small steps. Look for spikes or steps in "
                "the terrain (oroshi check gives the steepest slope), or try a larger grid.first_cell."
            )
        if self._good_at == self._went_back_to:  # the trouble may have begun, in a few cells, before it was saved
            self._saved = None
            self._good_at = 0
        self._went_back_to = self._good_at
        self._is_starting = True
        self._ramp = RAMP_START
        self._last_halved = dict.fromkeys(self._last_halved, np.inf)
        note = f"The residuals grew at iteration {iteration}; the solver went back to iteration {self._good_at}"
        if self.on_two_grids:  # the likelier cause
            self.on_two_grids = False
            self._shortened_at = iteration
            self.notes.append(f"{note}, without the coarse grid.")
        else:
            self._shorten(note)
        return Decision.RESTART

    def _slow_down(self, iteration: int) -> Decision:
        self._slowings += 1
        if self._slowings > MOST_SLOWINGS:
            return Decision.EXHAUSTED
        self._shorten(f"The residuals stalled at iteration {iteration}; the solver went on")
        return Decision.SLOWED

    def _shorten(self, note: str) -> None:
        self._full_step = self._full_step.smaller()
        self._shortened_at = len(self.history)
        self.notes.append(f"{note}, with smaller steps.")
