"""`oroshi probe`."""

from pathlib import Path

import click

from ..options import PATH
from ..output import exit_unless_converged, warn, write_or_print


@click.command()
@click.argument("folder", metavar="DIR", type=PATH)
@click.argument("points", type=PATH)
@click.option("-o", "--output", type=PATH, metavar="FILE", help="File to write.  [default: print it]")
def probe(folder: Path, points: Path, output: Path | None) -> None:
    """Sample the run in DIR at POINTS, a table of name, x, y (or latitude, longitude) and height."""
    from ...api.run import open_result
    from ...files.own_csv import table_as_csv
    from ...results.points import read_points
    from ...runs.writers.flow import rounded

    result = open_result(folder)
    table = read_points(points, "POINTS", result.setting.coordinates)
    for warning in result.setting.check_points(table, str(points)):
        warn(warning)
    if not result.meta.converged_beyond_area and result.setting.is_outside(table).any():
        warn("The run watched only the area converge. To have those points converge too, list them under probes.")
    samples = result.at_points(table, str(points))
    write_or_print(table_as_csv(rounded(samples)), output)
    exit_unless_converged(result.converged, folder)
