"""What every validation shares: where the data are, and how cases are solved."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..api.run import Result, open_result, run
from ..cases.load import load_case
from ..cases.schema import Case
from ..errors import InputError
from ..files.pictures import as_png
from ..parallel.machine import usable_cores
from ..parallel.stop_signal import StopSignal
from ..parallel.workers import parallel_map
from ..results.checkpoint import MARCH_CHECKPOINT
from ..results.fingerprint import BESIDE_A_MARCH
from ..results.series import series_file_names
from ..runs.prepare import prepare
from ..runs.resume import is_the_answer, stored_result
from ..siting.assessment import SiteProgress, assess
from ..siting.findings import Findings

Job = TypeVar("Job")
Answer = TypeVar("Answer")
Key = TypeVar("Key")
CLOSURES = "standard", "shih", "lee"
DEFAULT_CLOSURE = Case.model_fields["turbulence"].default


@dataclass
class Harness:
    """What a validation is handed: its data, a way to solve cases, and a place for its figures."""

    data: Path | None
    output: Path
    scratch: Path  # a temporary folder, for the input files that a validation makes
    profiles: Path | None = None  # a user's measurements over the tunnel hill
    say: Callable[[str], None] = print
    unconverged: list[str] = field(default_factory=list)
    runs: Path = Path("runs")  # where long runs keep their checkpoints and results

    def file(self, name: str) -> Path:
        """The path of a file in the data folder, which must be there."""
        if self.data is None or not (self.data / name).is_file():
            where = f"{self.data / name} is missing" if self.data else f"{name} is needed"
            raise InputError(
                f"{where}. Give the data folder with --data or OROSHI_DATA; docs/validation/data.md lays it out."
            )
        return self.data / name

    def solve(self, cases: Mapping[Key, Case]) -> dict[Key, Result]:
        """Solve the cases side by side, and note those that do not converge."""
        results = dict(zip(cases, in_parallel(_solve, list(cases.values())), strict=True))
        for key, result in results.items():
            self.say(f"  {key}: {result!r}")
            if not result.converged:
                self.unconverged.append(str(key))
        return results

    def solve_at_length(self, cases: Mapping[str, Case]) -> dict[str, Result]:
        """Each in a folder of its name, from which it is resumed, or just read if it has finished.

        These are judged by their sampling errors, which the caller must report.
        """
        self.say(f"  Marching in {self.runs}. If this is stopped, the same command goes on from there.")
        in_parallel(_solve_in_folder, [(case, self.runs / name) for name, case in cases.items()])
        return {name: open_result(self.runs / name) for name in cases}

    def assess(self, assessed: Case, name: str) -> Findings:
        """Assess a site in a folder of that name, whose solved flows a later run of the validation reuses."""
        findings = assess(assessed, self.runs / name, [], None, SiteProgress(), lambda findings, _: findings)
        if not findings.converged:
            self.unconverged.append(f"{name}, in winds from {findings.unconverged_sectors} degrees")
        return findings

    def series(self, name: str, solved: Case) -> list[pd.DataFrame]:
        """The wind in time at each probe of the long run with that name."""
        assert isinstance(solved.probes, list)
        files = series_file_names([probe.name for probe in solved.probes])
        return [pd.read_csv(self.runs / name / file) for file in files]

    def save(self, figure: Figure, name: str) -> None:
        (self.output / f"{name}.png").write_bytes(as_png(figure, dpi=80))


def case(base: Mapping[str, Any] | str, **overrides: Any) -> Case:
    """Load a case from its keys or a built-in name. Keys are overridden as in grid__spacing=25."""
    return load_case(base, {key.replace("__", "."): value for key, value in overrides.items()})


def in_parallel(work: Callable[[Job, StopSignal], Answer], jobs: Sequence[Job]) -> list[Answer]:
    """Give each core a job at a time, which uses the cores better than threads do."""
    workers = min(usable_cores(), len(jobs))
    outcomes = dict(parallel_map(work, jobs, workers, StopSignal()))
    return [outcomes[number] for number in range(len(jobs))]


def rms(values: ArrayLike) -> float:
    return float(np.sqrt(np.mean(np.square(np.asarray(values)))))


def _solve(case: Case, _: StopSignal) -> Result:
    return run(case, threads=1)


def _solve_in_folder(job: tuple[Case, Path], _: StopSignal) -> None:
    case, folder = job
    prepared = prepare(case)
    stored = stored_result(folder, prepared.fingerprint)
    is_same_march = stored and not prepared.fingerprint.differences(stored.meta.fingerprint, BESIDE_A_MARCH)
    if not (stored and is_same_march and is_the_answer(stored.meta, prepared)):
        run(case, folder, threads=1, resume=(folder / MARCH_CHECKPOINT).exists())
