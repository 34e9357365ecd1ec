"""`oroshi schema`."""

import json
from pathlib import Path

import click

from ..options import PATH
from ..output import write_or_print


@click.command()
@click.option("-o", "--output", type=PATH, metavar="FILE", help="File to write.  [default: print it]")
def schema(output: Path | None) -> None:
    """Write the JSON Schema of a case file, with which an editor completes and checks its keys."""
    from ...cases.reference import json_schema

    write_or_print(json.dumps(json_schema(), indent=1) + "\n", output)
