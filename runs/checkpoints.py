"""When to write a checkpoint: every so often, and on being told to stop."""

from collections.abc import Callable
from pathlib import Path
from time import monotonic

from ..arrays import Array
from ..errors import Interrupted, OroshiError
from ..results.checkpoint import Checkpoint, write_checkpoint
from ..results.distributed import on_root
from ..results.volumes import Volume
from ..solver.flow import State
from .execution import Execution
from .prepare import Prepared

DEFAULT_SECONDS = 60.0
LARGEST_SHARE = 0.02  # of the run that checkpoints may take, by default


class Checkpointer:
    def __init__(self, path: Path, prepared: Prepared, execution: Execution, saved: int, unit: str) -> None:
        """The file has `saved` of the `unit`, an iteration or a time step. Only a later one replaces it."""
        self.path = path
        self.fingerprint = prepared.fingerprint
        self.cuts = prepared.cuts
        self.seconds = prepared.case.solver.checkpoint_seconds
        self.execution = execution
        self.saved = saved
        self.unit = unit
        self._schedule(last_took=0.0)

    def after(
        self, count: int, fields: State, records: Callable[[], dict[str, Array]] = dict, *, now: bool = False
    ) -> None:
        """`count` includes the runs that this one resumed. `records` gives more tables, on the root."""
        comm = self.execution.comm
        is_stopping, is_due = comm.max([float(self.execution.stop.is_asked), float(monotonic() >= self._due)])
        if (is_stopping or is_due or now) and count > self.saved:
            began = monotonic()
            self.saved = count
            on_root(comm, self.cuts, fields, lambda whole: self._write(whole, records()))
            self._schedule(last_took=monotonic() - began)
        if is_stopping:
            raise Interrupted(
                f"Stopped. {self.unit} {self.saved} is saved in {self.path}. Run again with --resume to go on."
            )

    def _schedule(self, last_took: float) -> None:
        self._due = monotonic() + (self.seconds or max(DEFAULT_SECONDS, last_took / LARGEST_SHARE))

    def _write(self, fields: dict[str, Volume], records: dict[str, Array]) -> None:
        try:
            write_checkpoint(self.path, Checkpoint(self.fingerprint, self.saved, records), fields)
        except OSError as error:
            kept = " The last one is whole." if self.path.exists() else ""
            raise OroshiError(
                f"Cannot write a checkpoint in {self.path.parent} ({error.strerror or error}).{kept} "
                "Make room there, and run again with --resume."
            ) from None
