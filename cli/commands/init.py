"""`oroshi init`."""

import re
from pathlib import Path

import click

from ...errors import InputError, suggestion
from ..options import PATH, Number

DEFAULT_SIZE = 5.0  # km
PART_OF_A_PLACE = re.compile(r"[-+\N{MINUS SIGN}]?[\d.°]*[NSEW]?,?")


class _Init(click.Command):
    """A place that is pasted from a map has a blank in it, and so comes as two words."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        words: list[str] = []
        for word in args:
            if words[-2:-1] == ["--at"] and PART_OF_A_PLACE.fullmatch(word):
                words[-1] += f" {word}"
            else:
                words.append(word)
        return super().parse_args(ctx, words)


@click.command(cls=_Init)
@click.argument("name", required=False)
@click.option("--at", metavar="LAT,LON", help="Write a case for this place, whose maps will be fetched.")
@click.option("--size", type=Number(0.2, 100), metavar="KM", help="The width of the area there.  [default: 5]")
@click.option("-o", "--output", type=PATH, metavar="FILE", help="File to write.  [default: NAME.yaml, or site.yaml]")
def init(name: str | None, at: str | None, size: float | None, output: Path | None) -> None:
    """Write a commented case to edit: for a place on the map, or the example NAME.

    The examples are hill, cliff, jacksboro, farm, wake and blades. With --at, NAME only names the file.
    """
    from ...files.writing import new_file

    if size and at is None:
        raise InputError("--size is that of the area about a place. Give the place too, as in --at 43.4,-113.02.")
    text = _example(name) if at is None else _anywhere(at, size or DEFAULT_SIZE)
    target = output or Path(f"{(name or 'site').removesuffix('.yaml')}.yaml")
    with new_file(target) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
    next_command = "site" if name == "farm" and at is None else "run"
    click.echo(f"Wrote {target}. Edit it, then: oroshi {next_command} {target}")


def _example(name: str | None) -> str:
    from ...cases.builtin import built_in_cases

    cases = built_in_cases()
    if name is None:
        raise InputError(f"Give a place, as in --at 43.4,-113.02, or one of the examples: {', '.join(cases)}.")
    if name not in cases:
        raise InputError(f"There is no built-in case '{name}'. {suggestion(name, cases)}")
    return cases[name].read_text("utf-8")


def _anywhere(place: str, kilometres: float) -> str:
    from ...cases.anywhere import case_text, degrees_in

    return case_text(*degrees_in(place, "--at"), size=1000 * kilometres)
