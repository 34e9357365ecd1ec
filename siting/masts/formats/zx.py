"""The ten-minute CSV of a ZX (ZephIR) lidar."""

from dataclasses import replace

from ..meanings import Meaning
from ..recording import Recording
from ._mast_file import NOTHING, MastFile, recording_of
from .table import stated_meanings, wind_table


def recognises(file: MastFile) -> bool:
    return file.has_header("Met Wind Speed", "Horizontal Wind Speed")


def read(file: MastFile) -> Recording:
    table = wind_table(file)
    return replace(recording_of(table, [_meaning(stated) for stated in stated_meanings(table)]), is_lidar=True)


def _meaning(stated: Meaning) -> Meaning:
    """The wind of no height is that on the lid. The flags tell of the instrument; an unsound value is 9998 or 9999."""
    if stated.flag and stated.height is None:
        return NOTHING
    is_on_lid = stated.quantity in ("speed", "direction") and stated.height is None
    return replace(stated, quantity="other") if is_on_lid else stated
