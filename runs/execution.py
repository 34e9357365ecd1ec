"""How a run is carried out, as against what it solves."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path

from ..parallel.communicator import Communicator
from ..parallel.stop_signal import StopSignal
from ..solver.flow import Flow
from ..solver.simple import Residuals
from ..solver.transient.march import TimeSteps
from .prepare import Prepared


class Progress:
    """Hears how a run is going. This one says nothing."""

    def prepared(self, prepared: Prepared) -> None: ...

    def stage(self, name: str) -> None: ...

    def iteration(self, number: int, residuals: Residuals, flow: Flow) -> None: ...

    def time_step(self, number: int, steps: TimeSteps) -> None:
        """In a march that resolves the eddies, which has no iterations."""


@dataclass(frozen=True)
class Execution:
    comm: Communicator
    threads: int
    progress: Progress = field(default_factory=Progress)
    folder: Path | None = None  # for checkpoints and the result
    resume: bool = False  # from what the folder holds
    stop: StopSignal = field(default_factory=StopSignal)

    def stops_deferred(self) -> AbstractContextManager[object]:
        """Within it, Ctrl-C and SIGTERM wait for a good moment, if there is a folder to save the work in."""
        return self.stop if self.folder else nullcontext()
