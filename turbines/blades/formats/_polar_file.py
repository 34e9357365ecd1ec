"""A polar's file: AeroDyn's, or a table of angle, lift and drag."""

from pathlib import Path

from ....files.tables import read_table
from ....files.workbooks import table_texts
from ...turbine_file import MOST_BYTES
from ..polar import Polar
from ._keyed_lines import KeyedLines

COLUMNS = {
    "alpha": ("alpha_deg", "aoa", "angle", "angle_of_attack", "angle of attack"),
    "cl": ("c_l", "lift"),
    "cd": ("c_d", "drag"),
}


def read_polar(path: Path, key: str) -> Polar:
    """Of several AeroDyn tables the first is taken, as AeroDyn does by default."""
    source = f"{key}: {path}"
    lines = KeyedLines(table_texts(path, key, MOST_BYTES).get("", ""), source)
    if lines.line_of("NumAlf"):
        degrees, lift, drag = lines.table("NumAlf", 3)
    else:
        degrees, lift, drag = read_table(path, key, list(COLUMNS), other_names=COLUMNS).to_numpy().T
    return Polar.tabulated(degrees, lift, drag, source)
