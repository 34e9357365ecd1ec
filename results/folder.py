"""A folder of results of any kind: checking it before the work, and replacing what it holds, all or nothing.

Its summary.json states its kind and lists its files. Nothing else in it is ever replaced or removed.
"""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any, TypeAlias, TypeVar

from ..errors import InputError, OroshiError
from ..files.writing import refuse_to_overwrite, require_closed, require_writable, staged
from ..version import VERSION
from .summary import FORMAT_VERSION
from .upgrade import require_readable, upgrade_summary

SUMMARY = "summary.json"
BASELINE = "without_turbines"  # the folder within a run's, for the same flow with no disks
MODES = "modes"  # that in which `oroshi modes` writes by default
ALWAYS_WRITTEN = "csv", "json", "nc", "npz"

Subject = TypeVar("Subject")
Files: TypeAlias = dict[str, Callable[[Subject, Path], object]]  # what writes each file, by the file's name


def files_of(writers: Iterable[ModuleType], formats: Sequence[str] | None, *plan: object) -> Files[Any]:
    """Gather the `files(*plan)` of each writer, in the formats that are wanted. None stands for all."""
    files = {name: write for writer in writers for name, write in writer.files(*plan).items()}
    if formats is None:
        return files
    return {name: write for name, write in files.items() if name.rpartition(".")[2] in (*ALWAYS_WRITTEN, *formats)}


def listed_files(folder: Path, kind: str) -> list[str]:
    """Return the files of the earlier result in the folder, if there is one of that kind."""
    try:
        summary = upgrade_summary(json.loads((folder / SUMMARY).read_text("utf-8")))
        names = summary["files"] if summary["kind"] == kind else []
        # A summary may have been edited, and must not lead to files elsewhere.
        return [name for name in names if name.removeprefix(f"{BASELINE}/") == Path(name).name != ".."]
    except (OSError, ValueError, KeyError, TypeError, AttributeError, StopIteration):
        return []


def read_summary(folder: Path, kind: str) -> dict[str, Any]:
    """Return the summary of the result of that kind in the folder, in today's format."""
    path = folder / SUMMARY
    try:
        summary = upgrade_summary(json.loads(path.read_text("utf-8")))
        require_readable(summary["format_version"], path)
        found = summary["kind"]
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{folder} holds no {SUMMARY}. Name the folder that `oroshi {kind}` wrote.") from None
    except (OSError, ValueError, KeyError, TypeError, StopIteration) as error:
        raise InputError(f"{path} is damaged or is not Oroshi's ({error}). Run the case again.") from None
    if found != kind:
        raise InputError(f"{folder} holds a {found}, not a {kind}. Name the folder that `oroshi {kind}` wrote.")
    return summary


def require_room(folder: Path, names: Iterable[str], earlier: Iterable[str], inputs: Iterable[Path] = ()) -> None:
    """Refuse a folder in which the files `names` would replace an input, or any file but the `earlier` ones."""
    wanted = [SUMMARY, *names]
    earlier = set(earlier)
    require_writable(folder)
    refuse_to_overwrite((folder / name for name in {*wanted, *earlier}), inputs)
    for name in wanted:
        if (folder / name).is_dir() or ((folder / name).exists() and name not in earlier):
            raise InputError(f"{folder / name} is not from an earlier run. Move it, or choose another folder with -o.")
    require_closed(folder / name for name in earlier)


def summary_heading(kind: str, files: Iterable[str]) -> dict[str, Any]:
    """Return what every summary has."""
    return {"kind": kind, "format_version": FORMAT_VERSION, "version": VERSION, "files": [SUMMARY, *files]}


def write_folder(
    folder: Path, subject: Subject, files: Files[Subject], summary: Mapping[str, Any], earlier: Iterable[str]
) -> None:
    """Write the files and the summary. The `earlier` files, which would pass for the new result's, go as it comes."""
    try:
        with staged(folder, last=SUMMARY, outdated=earlier) as scratch:
            for name, write in files.items():
                (scratch / name).parent.mkdir(exist_ok=True)
                write(subject, scratch / name)
            write_json(summary, scratch / SUMMARY)
    except OSError as error:
        raise OroshiError(
            f"Cannot write the results in {folder} ({error.strerror or error}). What was there is unchanged. "
            "Make room, and run again with --resume."
        ) from None


def write_json(content: Mapping[str, Any], path: Path) -> None:
    path.write_text(json.dumps(content, indent=2, ensure_ascii=False) + "\n", "utf-8")
