"""Writing files so that a failure loses nothing.

New files are written in a scratch folder beside the earlier ones. Then the earlier ones are all moved aside, and the
new ones moved in. If a move fails, as it does on Windows for a file that is open in Excel, every move is undone.
"""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout
from tenacity import retry, retry_if_exception_type, stop_after_attempt, wait_exponential

from ..errors import InputError, OroshiError

LOCK = ".oroshi.lock"
PARTIAL = ".partial-"  # begins the name of a scratch folder, which holds these:
NEW = "new"
EARLIER = "earlier"  # the files being moved aside
REPLACED = "replaced"  # the same folder, once all are aside


def refuse_to_overwrite(targets: Iterable[Path], inputs: Iterable[Path]) -> None:
    inputs = [path for path in inputs if path.exists()]
    for target in targets:
        if target.exists() and any(target.samefile(path) for path in inputs):
            raise InputError(f"{target} is an input, and would be overwritten. Write somewhere else.")


def require_new(path: Path) -> None:
    """Check that a file can be made at `path`."""
    if os.path.lexists(path):
        raise InputError(f"{path} already exists. Remove it, or give another name.")
    require_writable(path.parent)


def require_writable(folder: Path) -> None:
    """Check that `folder` can be written or made, without making it."""
    existing = next(filter(os.path.lexists, (folder, *folder.absolute().parents)), None)
    if existing is None:
        raise InputError(f"{folder} is on a drive that is not there. Choose another output folder.")
    try:
        trial = _scratch_in(existing)
    except OSError as error:
        raise InputError(f"Cannot write in {existing} ({error.strerror}). Choose another output folder.") from None
    with suppress(OSError):
        trial.rmdir()


def require_closed(paths: Iterable[Path]) -> None:
    """Check that those of the files that exist can be replaced. Windows will not rename an open one, even to itself."""
    for path in filter(Path.is_file, paths):
        try:
            _move(path, path)
        except PermissionError:
            raise InputError(f"{path} is open in another program, or protected. Close it, and run again.") from None


@contextmanager
def new_file(path: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` once it is written. An existing file is never replaced."""
    require_new(path)
    with staged(path.parent) as scratch:
        yield scratch / path.name


@contextmanager
def staged(folder: Path, last: str | None = None, outdated: Iterable[str] = ()) -> Iterator[Path]:
    """Yield a scratch folder. Its files then move into `folder`, and the `outdated` ones there go: all, or none.

    A sub-folder's files join those of the sub-folder of the same name. The file `last` is absent while others move.
    """
    require_writable(folder)
    folder.mkdir(parents=True, exist_ok=True)
    scratch = _scratch_in(folder)
    try:
        (scratch / NEW).mkdir()
        yield scratch / NEW
        names = sorted(_files_in(scratch / NEW), key=lambda name: name == last)
        for name in names:
            with (scratch / NEW / name).open("r+b") as file:
                os.fsync(file.fileno())
        _move_all(_swap(scratch, names, outdated), folder)
    finally:
        with suppress(OSError):
            _settle(scratch)


@contextmanager
def lock_folder(folder: Path) -> Iterator[None]:
    """Keep other runs out of the folder, and clear up after a killed one."""
    require_writable(folder)
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / LOCK, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"Another run is writing in {folder}. Wait for it, or use another folder.") from None
    try:
        clear_partial(folder)
        yield
    finally:
        with suppress(OSError):
            (folder / LOCK).unlink()
        lock.release()


def clear_partial(folder: Path) -> None:
    """Remove the scratch folders that a killed run left, and leave the earlier files or the new ones whole."""
    for scratch in list(folder.glob(PARTIAL + "[0-9a-f]" * 8)):
        if scratch.is_dir() and {path.name for path in scratch.iterdir()} <= {NEW, EARLIER, REPLACED}:
            _settle(scratch)


def _scratch_in(folder: Path) -> Path:
    """Make a folder with the permissions of its parent.

    One from `tempfile` would not do. On Windows, its files stay private to their owner after they move, and in a
    folder that cannot be written, it tries other names almost without end.
    """
    scratch = folder / f"{PARTIAL}{secrets.token_hex(4)}"
    scratch.mkdir()
    return scratch


def _files_in(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def _swap(scratch: Path, names: list[str], outdated: Iterable[str]) -> list[tuple[Path, Path]]:
    """Return the moves, each from and to, that put the new files in place of the earlier ones."""
    folder = scratch.parent
    for name in names:
        if (folder / name).is_dir():
            raise InputError(f"{folder / name} is a folder, where a file is to be written. Move it.")
    moves_in = [(scratch / NEW / name, folder / name) for name in names]
    leaving = [name for name in dict.fromkeys([*reversed(names), *outdated]) if (folder / name).is_file()]
    if len(names) == 1 and set(leaving) <= set(names):
        return moves_in  # one move is all or nothing already, and the file is never absent
    (scratch / EARLIER).mkdir()
    moves_aside = [(folder / name, scratch / EARLIER / name) for name in leaving]
    return [*moves_aside, (scratch / EARLIER, scratch / REPLACED), *moves_in]


def _move_all(moves: list[tuple[Path, Path]], folder: Path) -> None:
    done = []
    try:
        for source, target in moves:
            _move(source, target)
            done.append((source, target))
    except BaseException as error:
        _undo(done, folder)
        if not isinstance(error, PermissionError):
            raise
        blocked = target if PARTIAL in str(source.relative_to(folder)) else source
        raise OroshiError(
            f"{blocked} is open in another program, or protected. The earlier results are unchanged. "
            "Close it, and run again (`oroshi run` goes on with --resume)."
        ) from None


def _undo(done: list[tuple[Path, Path]], folder: Path) -> None:
    try:
        for source, target in reversed(done):
            _move(target, source)
    except OSError as error:
        raise OroshiError(
            f"The files in {folder} could be neither replaced nor put back ({error}). Do not use them. "
            "Close any that are open, and run again."
        ) from None


@retry(
    retry=retry_if_exception_type(PermissionError),
    stop=stop_after_attempt(6),
    wait=wait_exponential(0.05),
    reraise=True,
)
def _move(source: Path, target: Path) -> None:
    """Move a file. On Windows, a virus scanner or an indexer may hold a file for a moment."""
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)


def _settle(scratch: Path) -> None:
    """Remove a scratch folder. If its swap was cut short, go back while earlier files remain in place, or else on."""
    for stage, wanted in (EARLIER, scratch / EARLIER), (REPLACED, scratch / NEW):
        if (scratch / stage).is_dir():
            for name in _files_in(wanted):
                _move(wanted / name, scratch.parent / name)
    shutil.rmtree(scratch, ignore_errors=True)
