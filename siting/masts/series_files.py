"""One series from several files: those of a list, a folder or an archive, split by period or by variable."""

import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ...errors import InputError
from ...files.input_file import COMPRESSIONS, InputFile
from ...files.sheets import unpacked_size
from ..climate.observed import ObservedClimate
from .formats import MastFile, read_file
from .meanings import Meaning
from .recording import Channel, Recording, record_times

MOST_UNPACKED_BYTES = 3 * 10**9
SUFFIXES = ".nc", ".nc4", ".csv", ".txt", ".dat", ".sta", ".zip", *COMPRESSIONS  # of what is taken from a folder
WIND = "speed", "direction", "east", "north"


def read_files(paths: list[Path], like: MastFile) -> Recording | ObservedClimate:
    """Each file is read `like` that one."""
    with tempfile.TemporaryDirectory() as scratch:
        files = [each for path in paths for each in _files_of(path, str(path), like.key, Path(scratch))]
        contents = [read_file(replace(like, path=file, name=name, is_part=len(files) > 1)) for file, name in files]
    recordings = [content for content in contents if isinstance(content, Recording)]
    if not recordings and len(contents) == 1:
        return contents[0]
    if len(recordings) < len(contents):
        raise InputError(f"{like.key}: a table of frequencies stands among the files of {paths[0]}. Name one file.")
    return _joined(recordings, like).with_components_resolved()


def _files_of(path: Path, name: str, key: str, scratch: Path) -> Iterator[tuple[Path, str]]:
    """Yield the file itself, or those in a folder or a zip archive; each with its name for messages."""
    if path.is_dir():
        for file in _wanted([each.name for each in path.iterdir() if each.is_file()], path, key):
            yield from _files_of(path / file, str(path / file), key, scratch)
        return
    is_workbook = unpacked_size(path, InputFile(path, key).opening_bytes) is not None
    if is_workbook or not zipfile.is_zipfile(path):
        yield path, name
        return
    try:
        with zipfile.ZipFile(path) as archive:
            so_far = sum(file.stat().st_size for file in scratch.rglob("*"))
            if so_far + sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise InputError(
                    f"{key}: {path} unpacks to over {MOST_UNPACKED_BYTES // 10**9} GB. Take a smaller area."
                )
            folder = tempfile.mkdtemp(dir=scratch)
            for member in _wanted(archive.namelist(), path, key):
                yield Path(archive.extract(member, folder)), f"{name}, {member}"
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"{key}: {path} cannot be unpacked ({error}). Download it again.") from None


def _wanted(names: list[str], holder: Path, key: str) -> list[str]:
    def is_series(name: str) -> bool:
        is_hidden_or_prose = Path(name).name.lower().startswith((".", "readme", "licen", "metadat"))
        return name.lower().endswith((*SUFFIXES, ".grib", ".grb")) and not is_hidden_or_prose

    if wanted := sorted(filter(is_series, names)):
        return wanted
    raise InputError(f"{key}: {holder} holds no file that ends in {', '.join(SUFFIXES)}. Name the series' own file.")


def _joined(recordings: list[Recording], like: MastFile) -> Recording:
    """Files with other columns are matched by their times. One with no wind, such as ERA5's rain, is left out."""
    windy = [each for each in recordings if any(map(each.means, WIND))] or recordings
    if len(windy) == 1:
        return windy[0]
    channels: dict[tuple[str, str], Channel] = {}
    tables = []
    zones = []
    remarks = list(windy[0].remarks)
    for recording in windy:
        times = record_times(recording, like.mast)
        if not times:
            raise InputError(f"{recording.source} has no times, by which to join it to the other files. Add them.")
        own = {(each.name.lower(), each.meaning.unit): each for each in recording.channels}
        own = {key: each for key, each in own.items() if each.meaning.quantity != "time"}
        channels = own | channels
        zones.append(times.zone)
        remarks += times.remarks
        columns = {key: each.cells.mask(each.cells == "").to_numpy() for key, each in own.items()}
        tables.append(pd.DataFrame(columns, pd.to_datetime(times.seconds, unit="s", errors="coerce")))
    if len({name for name, _ in channels}) < len(channels):
        raise InputError(f"{windy[0].source} and the other files give one column in different units. Make them alike.")
    table = pd.concat(tables)
    if any(set(each.columns) != set(table.columns) for each in tables):
        table = table.groupby(level=0).first()
    clock = Channel(like.mast.columns.time or "time", Meaning("time"), pd.Series(table.index))
    joined = [replace(channel, cells=table[key].reset_index(drop=True)) for key, channel in channels.items()]
    return replace(windy[0], channels=[clock, *joined], zone=min(zones), remarks=list(dict.fromkeys(remarks)))
