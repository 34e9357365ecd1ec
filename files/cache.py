"""The folder for what is slow to make or to fetch, and safe to delete."""

import atexit
import os
import shutil
import tempfile
from functools import cache
from pathlib import Path

import platformdirs


def cache_root() -> Path:
    return _writable(Path(os.environ.get("OROSHI_CACHE") or platformdirs.user_cache_dir("oroshi")))


def scratch_folder() -> Path:
    """It lasts as long as the process."""
    folder = Path(tempfile.mkdtemp(prefix="oroshi-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


@cache
def _writable(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return scratch_folder()
    return folder
