"""The `oroshi` command: its list of subcommands, and how errors become exit statuses."""

import gc
import io
import os
import sys

import click

from ..errors import InputError, explained
from ..parallel.launcher import launch
from ..parallel.libraries import insist_on_one_thread, prefer_one_thread
from ..version import VERSION
from .commands.check import check
from .commands.export import export
from .commands.init import init
from .commands.lidar import lidar
from .commands.modes import modes
from .commands.probe import probe
from .commands.record import record
from .commands.run import run
from .commands.schema import schema
from .commands.site import site
from .commands.study import study
from .commands.turbulence import turbulence
from .commands.validate import validate
from .output import BAD_INPUT, FAILED, print_any_letter, show_notices

COMMANDS = [check, export, init, lidar, modes, probe, record, run, schema, site, study, turbulence, validate]
PARALLEL_COMMANDS = ("run", "site")  # under mpiexec, the root alone runs any other


@click.group(commands=COMMANDS, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="oroshi")
@click.pass_context
def cli(context: click.Context) -> None:
    """Oroshi solves the wind over steep terrain. Try: oroshi run jacksboro

    Exit status: 0 converged, 2 bad input, 3 results written but not converged, 1 anything else.
    """
    show_notices()
    launched = launch()
    context.obj = launched.size if launched else None
    if launched and context.invoked_subcommand not in PARALLEL_COMMANDS:
        os.environ["OROSHI_MPI"] = "0"
        if launched.rank:
            context.exit()


def main() -> None:
    gc.set_threshold(1_000_000)  # importing and compiling make many objects, and little garbage
    launched = launch()
    if launched:
        insist_on_one_thread()
    else:
        prefer_one_thread()
    print_any_letter()
    is_root = not launched or launched.rank == 0
    if not is_root:
        sys.stdout = sys.stderr = io.StringIO()
    status = _run_command(debug=is_root and bool(os.environ.get("OROSHI_DEBUG")))
    gc.freeze()
    sys.exit(status if is_root else 0)  # at the first other status, a launcher might kill the root before it speaks


def _run_command(*, debug: bool) -> int | str | None:
    """Returns the exit status. An error is told in one line, or with `debug` by its traceback."""
    try:
        cli(prog_name="oroshi")
    except SystemExit as end:
        return end.code
    except Exception as error:
        if debug:
            raise
        click.echo(f"Error: {explained(error)}", err=True)
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    return 0
