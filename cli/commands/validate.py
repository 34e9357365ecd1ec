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
@click.option("--record", is_flag=True, hidden=True, help="Write the scores into validation/recorded.")
def validate(names: tuple[str, ...], data: Path | None, output: Path, profiles: Path | None, record: bool) -> None:
    """Score Oroshi against exact solutions and measurements.

    With no NAME, all but the long ones are run. The manual's page on validation lists them, and its page on the data
    says where to get those.

    Exits 1 if a score differs from the one that this version recorded, whether it is better or worse.
    """
    from ...validation import scores, suite, tunnel_hill

    found = []
    departures = []
    for name, tables in suite.validate(names, data, output, profiles, click.echo):
        tables.pop(tunnel_hill.OF_YOUR_PROFILES, None)
        if record:
            scores.record(name, tables)
        found += [score for _, score in scores.cells(tables)]
        departures += scores.departures(name, tables)
    verdict = f"{scores.tally(found)} The tables and figures are in {output}."
    if departures:
        raise OroshiError("\n".join([f"{verdict} These scores are not as recorded:", *departures]))
    click.echo(verdict)
