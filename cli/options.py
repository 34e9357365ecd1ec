"""The kinds of value and the flags that several commands share."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ..turbulence.limits import LIMITS

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


class Number(click.FloatRange):
    """A number within a range. Unlike click's own range, it refuses NaN."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if math.isnan(number):
            self.fail(f"{value} is not a number.", param, ctx)
        return number


class CaseCommand(click.Command):
    """A command that reads a case. One --set may be followed by several KEY=VALUE words."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        words: list[str] = []
        for word in args:
            follows_a_setting = len(words) >= 2 and words[-2] == "--set"
            if follows_a_setting and "=" in word and not word.startswith("-"):
                words.append("--set")
            words.append(word)
        return super().parse_args(ctx, words)


def limited(name: str) -> click.ParamType:
    """The type of a flag whose range the Python call shares."""
    limit = LIMITS[name]
    return click.IntRange(int(limit.least), int(limit.most)) if limit.is_whole else Number(limit.least, limit.most)


def combined(*options: Decorator) -> Decorator:
    """Returns one decorator that adds all the options, in the order given."""

    def add_options(command: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            command = option(command)
        return command

    return add_options


PATH = click.Path(path_type=Path)
POSITION = Number(-1e8, 1e8)  # m
LENGTH = Number(0.01, 1e4)  # m

set_option = click.option(
    "--set", "settings", multiple=True, metavar="KEY=VALUE", help="Override a key, as in grid.spacing=25. Repeatable."
)
threads_option = click.option("--threads", type=click.IntRange(1, 1024), help="Threads to use.  [default: every core]")

wind_options = combined(
    click.option("--from", "run", type=PATH, metavar="DIR", help="A finished run, which gives the wind --at a point."),
    click.option(
        "--at", type=(POSITION, POSITION, LENGTH), metavar="X Y HEIGHT", help="The hub, in the DEM's coordinates."
    ),
    click.option("--speed", type=limited("speed"), help="At the hub, m/s. It scales a run's wind."),
    click.option("--height", type=limited("height"), help="Of the hub, m."),
    click.option("--sigma", type=limited("sigma"), nargs=3, metavar="U V W", help="Standard deviations, m/s."),
    click.option("--intensity", type=limited("intensity"), help="sigma_u over the speed, in place of --sigma."),
    click.option(
        "--length",
        type=limited("length"),
        nargs=3,
        metavar="U V W",
        help="Integral lengths, m.  [default: from the height]",
    ),
    click.option("--uv", type=limited("uv"), help="A shear stress, m2/s2."),
    click.option("--uw", type=limited("uw"), help="A shear stress, m2/s2."),
    click.option("--vw", type=limited("vw"), help="A shear stress, m2/s2."),
    click.option("--shear", type=limited("shear"), help="The profile's exponent.  [default: 0.2]"),
    click.option("--inflow-angle", type=limited("inflow_angle"), help="Degrees upward.  [default: 0]"),
    click.option("--duration", type=limited("duration"), help="Seconds.  [default: 600]"),
    click.option("--seed", type=limited("seed"), default=1, show_default=True),
)
