"""Zip and gzip files, unpacked into a scratch folder that lasts as long as the process."""

import gzip
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from lzma import LZMAError
from pathlib import Path

from ...errors import InputError
from ...files.cache import scratch_folder

SUFFIXES = ".zip", ".gz"
ZIP_SIGNATURE = b"PK\x03\x04"
GZIP_SIGNATURE = b"\x1f\x8b"
MOST_BYTES = 4_000_000_000  # unpacked, in all
MOST_EXPANSION = 200  # unpacked size over packed size
HARMLESS_BYTES = 200_000_000  # up to this size, any expansion is allowed
MOST_MEMBERS = 20_000
MOST_DEPTH = 3
_ERRORS_OF_DAMAGE = zipfile.BadZipFile, zlib.error, LZMAError, EOFError, OSError, ValueError, RuntimeError


def is_archive(path: Path) -> bool:
    return _signature(path).startswith((GZIP_SIGNATURE, ZIP_SIGNATURE))


def _signature(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4)


class Unpacker:
    """Unpacks archives within limits, which hold for all that one key names, nested archives included."""

    def __init__(self) -> None:
        self._depth = 0
        self._members = 0
        self._packed_bytes = 0
        self._unpacked_bytes = 0

    @contextmanager
    def opened(self, path: Path, source: str) -> Iterator[Path]:
        """Yield a folder that holds the archive's contents. A folder is yielded as it is."""
        if path.is_dir():
            yield path
            return
        if self._depth >= MOST_DEPTH:
            raise InputError(f"{source} is an archive within {MOST_DEPTH} others. Unpack them, and name the files.")
        if self._depth == 0:
            self._packed_bytes += path.stat().st_size
        folder = scratch_folder()
        try:
            if _signature(path).startswith(GZIP_SIGNATURE):
                self._gunzip(path, folder, source)
            else:
                self._unzip(path, folder, source)
        except InputError:
            raise
        except _ERRORS_OF_DAMAGE as error:
            raise InputError(f"{source} cannot be unpacked ({error}). It may be cut short; fetch it again.") from None
        self._depth += 1
        yield folder
        self._depth -= 1

    def _unzip(self, path: Path, folder: Path, source: str) -> None:
        with zipfile.ZipFile(path) as archive:  # it never gives more of a member than the size that it lists
            members = archive.infolist()
            self._members += len(members)
            self._unpacked_bytes += sum(member.file_size for member in members)
            self._require_within_limits(source)
            archive.extractall(folder)

    def _gunzip(self, path: Path, folder: Path, source: str) -> None:
        with gzip.open(path) as packed, (folder / path.stem).open("wb") as file:
            while chunk := packed.read(2**24):
                self._unpacked_bytes += file.write(chunk)
                self._require_within_limits(source)

    def _require_within_limits(self, source: str) -> None:
        most_bytes = min(max(MOST_EXPANSION * self._packed_bytes, HARMLESS_BYTES), MOST_BYTES)
        if self._members > MOST_MEMBERS or self._unpacked_bytes > most_bytes:
            raise InputError(
                f"{source} unpacks to over {most_bytes / 1e6:,.0f} MB or {MOST_MEMBERS:,} files. "
                "Unpack it yourself, and name the files near the site."
            )
