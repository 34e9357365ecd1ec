"""The result folder: checking it before a run, replacing what it holds, and reading it back."""

import json
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import InputError, OroshiError
from ..files.writing import held, refuse_to_overwrite, require_closed, require_writable, staged
from ..parallel.machine import usable_memory
from .attachments import InFolder
from .checkpoint import CHECKPOINT, MARCH_CHECKPOINT
from .result import Result
from .writers import file_names, write_all

BASELINE = "without_turbines"  # the folder within, for the same flow with no disks
NEXT_BASELINE = f"{BASELINE}/next"  # where a new one waits until the result that it belongs to is written
FLOW_ALONE = "flow.nc", "summary.json"
MODES = "modes"
MODES_MARK = "stress_share"  # the folder of `oroshi modes`, and a key that only its summary has
_NOT_A_SUMMARY = OSError, ValueError, KeyError, TypeError


def open_result(folder: str | PathLike[str]) -> Result:
    """Read back the result that a run wrote into `folder`. A large one is read as it is used."""
    from .netcdf import read_netcdf

    path = Path(folder)
    path = path if path.is_file() and path.suffix == ".nc" else path / "flow.nc"
    if not path.is_file():
        raise InputError(f"{folder} holds no flow.nc. Name the folder that `oroshi run` wrote.")
    result = read_netcdf(path, streamed=path.stat().st_size > usable_memory() / 4)
    return with_files_in(path.absolute().parent, result) if path.name == "flow.nc" else result


def as_result(run: Result | str | PathLike[str]) -> Result:
    return run if isinstance(run, Result) else open_result(run)


def with_files_in(folder: Path, result: Result) -> Result:
    more_files = _within_folder(result.summary.get("more_files", []))
    baseline = BASELINE if result.summary.get("turbines") else None
    return replace(result, attachments=InFolder(folder, more_files, baseline))


def save_result(result: Result, folder: Path) -> None:
    summary = result.summary
    with held(folder):
        check_folder(folder, _heights_of(summary), [], summary.get("more_files", []))
        with replacing(folder, summary, files_of_earlier_run(folder) - set(_files_of(summary))) as scratch:
            write_all(result, scratch)
            if baseline := result.attachments.without_turbines():
                write_flow_alone(baseline, scratch / BASELINE)


def check_folder(
    folder: Path, heights: Sequence[float], inputs: Sequence[Path], more_files: Sequence[str] = ()
) -> None:
    """Make sure that a run can write here, and will replace nothing but an earlier result."""
    require_room(folder, ["summary.json", *file_names(heights), *more_files], _earlier_files(folder), inputs)


def require_room(folder: Path, names: Sequence[str], earlier: Sequence[str], inputs: Sequence[Path]) -> None:
    """Writing the files `names` must replace no input, and no file but those that an `earlier` run wrote."""
    require_writable(folder)
    refuse_to_overwrite((folder / name for name in {*names, *earlier, CHECKPOINT, MARCH_CHECKPOINT}), inputs)
    for name in names:
        if (folder / name).is_dir() or ((folder / name).exists() and name not in earlier):
            raise InputError(f"{folder / name} is not from an earlier run. Move it, or choose another folder with -o.")
    require_closed(folder / name for name in earlier)


def listed_files(folder: Path, mark: str) -> list[str]:
    """Those that the folder's summary lists, if it is of the kind that has the key `mark`."""
    try:
        summary = summary_in(folder)
        return _within_folder(summary["files"]) if mark in summary else []
    except _NOT_A_SUMMARY:
        return []


@contextmanager
def replacing_result(folder: Path, summary: Mapping[str, Any]) -> Iterator[Path]:
    """Yield a scratch folder for a run's files. Once they are in place, what the earlier run left is removed."""
    outdated = files_of_earlier_run(folder) - set(_files_of(summary))
    with replacing(folder, summary, outdated) as scratch:
        yield scratch
        if summary.get("turbines") and holds_flow(folder / NEXT_BASELINE):
            (scratch / BASELINE).mkdir()
            for name in FLOW_ALONE:
                shutil.copyfile(folder / NEXT_BASELINE / name, scratch / BASELINE / name)
    for emptied in NEXT_BASELINE, BASELINE:
        with suppress(OSError):
            (folder / emptied).rmdir()


def files_of_earlier_run(folder: Path) -> set[str]:
    """All that a run may have left, finished or not, and the modes that were made of it."""
    modes = [f"{MODES}/{name}" for name in listed_files(folder / MODES, MODES_MARK)]
    waiting = [f"{NEXT_BASELINE}/{name}" for name in FLOW_ALONE]
    checkpoints = [CHECKPOINT, MARCH_CHECKPOINT, f"{BASELINE}/{CHECKPOINT}"]
    return {*_earlier_files(folder), *modes, *waiting, *checkpoints}


def earlier_heights(folder: Path) -> list[float]:
    """Those of the maps of the run in the folder, if there is one."""
    try:
        return _heights_of(summary_in(folder))
    except _NOT_A_SUMMARY:
        return []


def case_in(folder: Path) -> dict[str, Any] | None:
    """That of the run in the folder, with its defaults filled in, if there is one."""
    try:
        summary = summary_in(folder)
        return dict(summary["case"]) if "residuals" in summary else None
    except _NOT_A_SUMMARY:
        return None


def holds_flow(folder: Path) -> bool:
    return all((folder / name).is_file() for name in FLOW_ALONE)


def write_flow_alone(result: Result, folder: Path) -> None:
    """As much of a result as `open_result` and a resumed run need."""
    from .netcdf import write_netcdf

    with replacing(folder, result.summary, [CHECKPOINT]) as scratch:
        write_netcdf(result, scratch / "flow.nc")


@contextmanager
def replacing(folder: Path, summary: Mapping[str, Any], outdated: Iterable[str]) -> Iterator[Path]:
    """Yield a scratch folder for a new result. `outdated` files, which would pass for its own, go as it comes."""
    try:
        with staged(folder, last="summary.json", outdated=outdated) as scratch:
            yield scratch
            (scratch / "summary.json").write_text(json.dumps(summary, indent=2, ensure_ascii=False) + "\n", "utf-8")
    except OSError as error:
        raise OroshiError(
            f"Cannot write the results in {folder} ({error.strerror or error}). What was there is unchanged. "
            "Make room, and run again with --resume."
        ) from None


def _heights_of(summary: Mapping[str, Any]) -> list[float]:
    return [float(height) for height in summary["case"]["output"]["heights"]]


def _files_of(summary: Mapping[str, Any]) -> list[str]:
    names = ["summary.json", *file_names(_heights_of(summary)), *_within_folder(summary.get("more_files", []))]
    if summary.get("turbines"):
        names += [f"{BASELINE}/{name}" for name in FLOW_ALONE]
    return names


def _earlier_files(folder: Path) -> list[str]:
    try:
        summary = summary_in(folder)
        return _files_of(summary) if "residuals" in summary else []
    except _NOT_A_SUMMARY:
        return []


def summary_in(folder: Path) -> Any:
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def _within_folder(names: Iterable[str]) -> list[str]:
    """A summary may have been edited, and must not lead to files elsewhere."""
    return [name for name in names if name == Path(name).name and name != ".."]
