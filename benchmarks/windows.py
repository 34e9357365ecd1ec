"""Installs Oroshi in a Windows Python under Wine, and follows the first tutorial there. Then it assesses a small site.

It needs micromamba, and Debian's wine and binutils-mingw-w64-x86-64.

Wine is not Windows: this shows that the Windows wheels install and work together, and that nothing rests on Unix.
It says nothing of Windows' own locks, consoles or speed.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

ROOT = Path(__file__).parents[1]
PYTHON = "3.11"  # later ones call a function that Wine 8 lacks
RANDOM_BYTES = "EXPORTS\nProcessPrng = advapi32.SystemFunction036\n"  # wheels that are written in Rust need it
LONGEST_STEP = 1800  # seconds; a hang must fail
SMALL_SITE = "site.sectors=4", "site.extra_directions=0", "grid.spacing=150", "atmosphere=none"


def step(name: str, folder: Path, *command: str | Path) -> None:
    """Wine needs pipes for a program's streams."""
    wine = {
        "WINEPREFIX": str(folder / "wine"),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "ucrtbase=n,b;winedbg.exe=d",  # Microsoft's C library has functions that Wine's lacks
        "MPLBACKEND": "agg",
    }
    began = perf_counter()
    done = subprocess.run(
        command, cwd=folder, env=os.environ | wine, input=b"", capture_output=True, timeout=LONGEST_STEP
    )
    if done.returncode:
        sys.exit(f"{name}: FAILED with {done.returncode}\n{(done.stdout + done.stderr).decode(errors='replace')}")
    print(f"{name}: passed in {perf_counter() - began:.0f} s", flush=True)


def install(folder: Path) -> None:
    conda = "micromamba", "create", "--yes", "--platform", "win-64", "--channel", "conda-forge"
    step(f"Python {PYTHON} for Windows", folder, *conda, "--prefix", folder / "python", f"python={PYTHON}")
    shutil.rmtree(folder / "python" / "lib", ignore_errors=True)  # it would hide Lib
    (folder / "random.def").write_text(RANDOM_BYTES)
    linker = "x86_64-w64-mingw32-ld", "--shared", "--entry", "0"
    step("A library that Wine 8 lacks", folder, *linker, "-o", "python/bcryptprimitives.dll", "random.def")
    step("Wine as Windows 10", folder, "wine", "winecfg", "/v", "win10")
    step("A virtual environment", folder, "wine", "python/python.exe", "-m", "venv", "venv")
    for name in subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines():
        (folder / "source" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / name, folder / "source" / name)
    step("The install", folder, "wine", "venv/Scripts/pip.exe", "install", "--prefer-binary", "./source[wakes]")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, help="to work in and to keep; by default, a temporary one")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (arguments.folder or Path(scratch)).absolute()
        folder.mkdir(exist_ok=True)
        install(folder)
        tutorial = "source/tests/support/follow.py", "source/docs/tutorials/first-hill.md"
        step("The first tutorial, with a cold cache", folder, "wine", "venv/Scripts/python.exe", *tutorial)
        site = "site", "farm", "--threads", "2", "--set", *SMALL_SITE
        step("A site, in two processes", folder, "wine", "venv/Scripts/oroshi.exe", *site)


if __name__ == "__main__":
    main()
