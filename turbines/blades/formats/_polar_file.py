"""A polar's file: AeroDyn's, or a table of angle, lift and drag."""

from pathlib import Path

from ....files.columns import read_columns
from ....files.input_file import InputFile
from ...turbine_file import MOST_BYTES
from ..polar import Polar
from ._keyed_lines import KeyedLines

COLUMNS = {
    "alpha": ("alpha_deg", "aoa", "angle", "angle_of_attack", "angle of attack"),
    "cl": ("c_l", "lift"),
    "cd": ("c_d", "drag"),
}


def read_polar(path: Path, key: str) -> Polar:
    """Read an airfoil's polar. Of several AeroDyn tables the first is taken, as AeroDyn does by default."""
    source = f"{key}: {path}"
    lines = KeyedLines(InputFile(path, key, most_bytes=MOST_BYTES).text, source)
    if lines.line_of("NumAlf"):
        degrees, lift, drag = lines.table("NumAlf", 3)
    else:
        degrees, lift, drag = read_columns(path, key, list(COLUMNS), other_names=COLUMNS).to_numpy().T
    return Polar.tabulated(degrees, lift, drag, source)
