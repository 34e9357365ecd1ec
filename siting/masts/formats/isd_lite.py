"""NOAA's ISD-Lite: twelve whole numbers for each hour, and no header."""

from ....files.sheets import TextSheet
from ....files.table import loggers_table
from ..recording import Recording
from ._mast_file import WANTED, MastFile, recording_by_legend

HEADER = "year month day hour temperature dew pressure direction speed sky rain rain_6h"
LEGEND = {"temperature": "temperature (tenths of °C)", "direction": "direction", "speed": "speed (0.1 m/s)"}


def recognises(file: MastFile) -> bool:
    return bool(file.find(r"\A\d{4}( \d\d){3}( +-?\d+){8} *$"))


def read(file: MastFile) -> Recording:
    sheet = TextSheet(file.source, f"{HEADER}\n{file.text}")
    return recording_by_legend(loggers_table([sheet], lambda cells: cells == HEADER.split(), WANTED), LEGEND)
