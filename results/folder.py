"""The result folder: checking it before a run, filling it, and reading it back."""

import json
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import pandas as pd

from ..common.errors import InputError, OroshiError
from ..common.files import refuse_to_overwrite, require_writable, staged
from ..common.machine import usable_memory
from ..common.tables import table_as_csv
from .checkpoint import CHECKPOINT
from .maps import geotiff_name, wind_map, write_geotiffs
from .result import Result
from .sampling import QUANTITIES
from .vts import write_vts


def open_result(folder: str | PathLike[str]) -> Result:
    """Read back the result that a run wrote into `folder`. A large one is read as it is used."""
    from .netcdf import read_netcdf

    path = Path(folder)
    path = path if path.is_file() and path.suffix == ".nc" else path / "flow.nc"
    if not path.is_file():
        raise InputError(f"{folder} holds no flow.nc. Name the folder that `oroshi run` wrote.")
    return read_netcdf(path, streamed=path.stat().st_size > usable_memory() / 4)


def check_folder(folder: Path, heights: Sequence[float], inputs: Sequence[Path]) -> None:
    """Make sure that a run can write here, and will replace nothing but an earlier result."""
    require_writable(folder)
    earlier, names = _earlier_files(folder), _file_names(heights)
    refuse_to_overwrite((folder / name for name in {*names, *earlier, CHECKPOINT}), inputs)
    for name in names:
        if (folder / name).is_dir() or ((folder / name).exists() and name not in earlier):
            raise InputError(f"{folder / name} is not from an earlier run. Move it, or choose another folder with -o.")


def write_result(result: Result, folder: Path, probes: pd.DataFrame, heights: Sequence[float]) -> None:
    try:
        _write_result(result, folder, probes, heights)
    except OSError as error:
        raise OroshiError(
            f"Cannot write the results in {folder} ({error.strerror or error}). What was there is unchanged. "
            "Make room, and run again with --resume."
        ) from None


def _write_result(result: Result, folder: Path, probes: pd.DataFrame, heights: Sequence[float]) -> None:
    from .netcdf import write_netcdf
    from .report import write_report

    earlier, names = _earlier_files(folder), _file_names(heights)
    at_probes = result.at_points(probes, "probes")
    maps = [wind_map(result, height) for height in heights]
    with staged(folder, last="summary.json") as scratch:
        summary = json.dumps(result.summary, indent=2, ensure_ascii=False)
        (scratch / "summary.json").write_text(summary + "\n", encoding="utf-8")
        (scratch / "probes.csv").write_text(probes_csv(at_probes), encoding="utf-8")
        write_netcdf(result, scratch / "flow.nc")
        write_vts(result, scratch / "flow.vts")
        for wind in maps:
            write_geotiffs(result, wind, scratch)
        write_report(result, maps, at_probes, scratch / "report.html")
    for name in {*earlier, CHECKPOINT} - set(names):  # maps of other heights would pass for this run's
        (folder / name).unlink(missing_ok=True)


def probes_csv(table: pd.DataFrame) -> str:
    return table_as_csv(table.round(dict.fromkeys((*QUANTITIES, "u", "v", "w"), 6)))


def _file_names(heights: Sequence[float]) -> list[str]:
    maps = [geotiff_name(quantity, height) for height in heights for quantity in QUANTITIES]
    return ["summary.json", "probes.csv", "flow.nc", "flow.vts", "report.html", *maps]


def _earlier_files(folder: Path) -> list[str]:
    try:
        summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        return _file_names([float(height) for height in summary["case"]["output"]["heights"]])
    except (OSError, ValueError, KeyError, TypeError):
        return []
