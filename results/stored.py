"""A run's folder: what may lie in it, and reading its result back."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TypeVar

from ..errors import InputError
from ..files.own_csv import read_own_csv
from ..parallel.machine import usable_memory
from .checkpoint import CHECKPOINT, MARCH_CHECKPOINT, is_checkpoint
from .folder import BASELINE, MODES, SUMMARY, Files, listed_files, require_room, write_folder
from .snapshots import SNAPSHOTS, read_snapshots
from .volumes import Unchanged
from .wind_field import PLACE_COLUMNS, WindField

FLOW = "flow.nc"
NEXT_BASELINE = f"{BASELINE}/next"  # where a new one waits until the result that it belongs to is written
CHECKPOINTS = CHECKPOINT, MARCH_CHECKPOINT, f"{BASELINE}/{CHECKPOINT}"

Content = TypeVar("Content")


def open_field(folder: str | PathLike[str], *, streamed: bool = False, wanted: Sequence[str] = ()) -> WindField:
    """Read back a run's folder, or a flow.nc alone.

    A large field, or a `streamed` one, is read as it is used. So are the rest, if only some are named as `wanted`.
    """
    from .netcdf import read_netcdf

    path = Path(folder)
    path = path if path.is_file() and path.suffix == ".nc" else path / FLOW
    if not path.is_file():
        raise InputError(f"{folder} holds no {FLOW}. Name the folder that `oroshi run` wrote.")
    streamed = streamed or path.stat().st_size > usable_memory() / 4
    result = read_netcdf(path, held=lambda name: not streamed and (name in wanted or not wanted))
    return _with_files_beside(result, Unchanged.since_now(path)) if path.name == FLOW else result


def as_field(run: WindField | str | PathLike[str]) -> WindField:
    return run if isinstance(run, WindField) else open_field(run)


def holds_flow(folder: Path) -> bool:
    return (folder / FLOW).is_file() and (folder / SUMMARY).is_file()


def files_of_earlier_run(folder: Path) -> list[str]:
    """Return all that a run has left in the folder, finished or not, and the modes that were made of it."""
    modes = [f"{MODES}/{name}" for name in listed_files(folder / MODES, "modes")]
    waiting = [f"{NEXT_BASELINE}/{name}" for name in listed_files(folder / NEXT_BASELINE, "run")]
    checkpoints = [name for name in CHECKPOINTS if is_checkpoint(folder / name)]
    return [*listed_files(folder, "run"), *modes, *waiting, *checkpoints]


def write_run(result: WindField, files: Files[WindField], folder: Path, kept: Sequence[str] = ()) -> WindField:
    """Replace the run in the folder, but for the `kept` files. Returns the result, whose summary now lists its own."""
    result = result.with_findings(files=[SUMMARY, *files])
    earlier = [name for name in files_of_earlier_run(folder) if name not in kept]
    write_folder(folder, result, files, result.meta.as_json(), earlier)
    for emptied in NEXT_BASELINE, BASELINE:
        with suppress(OSError):
            (folder / emptied).rmdir()
    return result


def write_flow_alone(result: WindField, folder: Path) -> WindField:
    """Write as much of a result as a site, a nest and a resumed run need."""
    require_room(folder, [FLOW], files_of_earlier_run(folder))
    return write_run(result, {FLOW: write_flow}, folder)


def write_flow(result: WindField, path: Path) -> None:
    from .netcdf import write_netcdf

    write_netcdf(result, path)


class _OnDemand(Mapping[str, Content]):
    """Files beside a flow.nc, each of which is read when it is first wanted."""

    def __init__(self, flow: Unchanged, names: list[str], read: Callable[[Path], Content]) -> None:
        self._flow = flow
        self._read = read
        self._contents: dict[str, Content | None] = dict.fromkeys(names)

    def __getitem__(self, name: str) -> Content:
        if (content := self._contents[name]) is None:
            content = self._contents[name] = self._read(self._flow.path().with_name(name))
        return content

    def __iter__(self) -> Iterator[str]:
        return iter(self._contents)

    def __len__(self) -> int:
        return len(self._contents)


def _with_files_beside(result: WindField, flow: Unchanged) -> WindField:
    folder = flow.file.parent
    names = [name for name in result.meta.more_files if name == Path(name).name and (folder / name).is_file()]
    if (folder / "probes.csv").is_file() and len(probes := read_own_csv(folder / "probes.csv")):
        result = replace(result, probe_places=probes[PLACE_COLUMNS])
    has_baseline = result.meta.turbines and holds_flow(folder / BASELINE)
    return replace(
        result,
        tables=_OnDemand(flow, [name for name in names if name.endswith(".csv")], read_own_csv),
        datasets=_OnDemand(flow, [name for name in names if name == SNAPSHOTS], read_snapshots),
        without_turbines=open_field(folder / BASELINE, streamed=True) if has_baseline else None,
    )
