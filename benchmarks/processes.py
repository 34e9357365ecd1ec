"""Runs and times whole processes."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

from oroshi.cases.schema import Case

MPIEXEC = Path(sys.executable).with_name("mpiexec")
ENVIRONMENT = dict(os.environ) | {"PYTHONDONTWRITEBYTECODE": ""}  # an installed package has its bytecode
# From Linux's own record: getrusage would count the memory of the parent.
_MAIN_WITH_PEAK_MEMORY = """
import atexit, os, pathlib
from oroshi.cli.main import main

@atexit.register
def note_peak():
    status = pathlib.Path("/proc/self/status").read_text()
    kilobytes = int(status.split("VmHWM:")[1].split()[0])
    rank = os.environ.get("PMI_RANK", 0)
    pathlib.Path(f"{rank}.peak").write_text(str(1024 * kilobytes))

main()
"""


class Run(NamedTuple):
    summary: dict[str, Any]
    seconds: float  # of the whole process
    peaks: list[int]  # each rank's memory, in bytes


def python_on(ranks: int) -> list[str]:
    """The command that starts Python on so many ranks."""
    if ranks == 1:
        return [sys.executable]
    return [str(MPIEXEC), "-n", str(ranks), sys.executable]


def process_seconds(*arguments: str, **environment: str) -> float:
    """How long Python takes with those arguments."""
    began = perf_counter()
    done = subprocess.run([sys.executable, "-P", *arguments], env=ENVIRONMENT | environment, capture_output=True)
    if done.returncode not in (0, 3):
        raise SystemExit(done.stderr.decode())
    return perf_counter() - began


def run_arguments(case: Case, folder: Path, threads: int = 1) -> list[str]:
    """Write the case into the folder, and return the arguments of `oroshi` that run it into folder/out."""
    file = folder / "case.yaml"
    file.write_text(case.model_dump_json(exclude_unset=True))
    return ["run", str(file), "-o", str(folder / "out"), "--threads", str(threads)]


def run(case: Case, ranks: int = 1, threads: int = 1, keep: Path | None = None, **environment: str) -> Run:
    """Call `oroshi run` in new processes. `keep` is a new folder for the result."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command = [*python_on(ranks), "-c", _MAIN_WITH_PEAK_MEMORY, *run_arguments(case, folder, threads)]
        began = perf_counter()
        done = subprocess.run(command, cwd=folder, env=ENVIRONMENT | environment, capture_output=True, text=True)
        seconds = perf_counter() - began
        if done.returncode not in (0, 3):
            raise SystemExit(done.stdout + done.stderr)
        summary = json.loads((folder / "out" / "summary.json").read_text())
        if keep:
            (folder / "out").rename(keep)
        peaks = [int((folder / f"{rank}.peak").read_text()) for rank in range(ranks)]
        return Run(summary, seconds, peaks)
