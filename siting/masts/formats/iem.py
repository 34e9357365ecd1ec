"""Airports' reports from the Iowa Environmental Mesonet, whose headings imply their units."""

from ..recording import Recording
from ._mast_file import MastFile, recording_by_legend

LEGEND = {
    "valid": "time",
    "valid(utc)": "time",
    "drct": "direction",
    "sknt": "speed (knots)",
    "tmpf": "temperature (°F)",
    "tmpc": "temperature (°C)",
    "lat": "latitude",
    "lon": "longitude",
}


def recognises(file: MastFile) -> bool:
    return file.has_header("drct", "(sknt|sped)")


def read(file: MastFile) -> Recording:
    table = file.table_under("drct")
    in_miles = {} if "sknt" in map(str.lower, table.header) else {"sped": "speed (mph)"}
    return recording_by_legend(table, LEGEND | in_miles)
