"""`oroshi validate`."""

from pathlib import Path

import click

from ...errors import OroshiError
from ..options import PATH


@click.command()
@click.argument("names", metavar="[NAME]...", nargs=-1)
@click.option("--data", type=PATH, envvar="OROSHI_DATA", metavar="DIR", help="The data.  [default: $OROSHI_DATA]")
@click.option("-o", "--output", type=PATH, default="validation-results", show_default=True, metavar="DIR")
@click.option("--profiles", type=PATH, metavar="CSV", help="Your measurements over the tunnel hill: x, z, U, W, k.")
def validate(names: tuple[str, ...], data: Path | None, output: Path, profiles: Path | None) -> None:
    """Score Oroshi against exact solutions and measurements.

    NAME is flat, openfoam, hill, ridge, cliff, askervein, bolund, perdigao, roughness, forest, layer, air, waves,
    shear, nest, sheltered, long_term, disk, nibe, mie, rows, farms, unsteady, yaw, turbulence, lidar, domain, sweep or
    steep; with none, all these are run.

    These resolve the eddies, and run only when named: taylor_green, eddies_flat, eddies_ridges, eddies_hill,
    eddies_bolund, nrel, ntnu, tip_vortices and yaw_lines.

    Exits 1 if a score misses its target, unless that is a known miss which has grown no worse.
    """
    from ...validation import suite

    scores = suite.validate(names, data, output, profiles, click.echo)
    verdict = f"{suite.tally(scores)} The tables and figures are in {output}."
    if any(score.fails for score in scores):
        raise OroshiError(verdict)
    click.echo(verdict)
