"""A site's CSV tables."""

from pathlib import Path

from ...files.own_csv import write_csv
from ...results.folder import Files
from ..findings import Findings
from ..site import Site

COORDINATES = ["x", "y", "easting", "northing"]


def files(site: Site) -> Files[Findings]:
    names = ["turbines", "masts", "cross_prediction"]
    names += ["suitability", "turbulence", "directions"] if len(site.layout) else []
    names += ["stability"] if site.is_classed else []
    names += ["calibration"] if len(site.layout) and not all(each.is_generalised for each in site.climates) else []
    return {f"{name}.csv": _write for name in names}


def _write(findings: Findings, path: Path) -> None:
    """Every number but a coordinate is rounded to four decimals."""
    table = findings.tables[path.stem]
    rounded = table.copy()
    for name in table.select_dtypes("floating").columns.difference(COORDINATES):
        rounded[name] = table[name].astype(float).round(4) + 0.0  # the sum turns -0.0 into 0.0
    write_csv(rounded, path)
