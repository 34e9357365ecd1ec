"""From what a user asks for to a generated field. What is not given comes from a run, a record or a default."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..common.arrays import Array
from ..common.errors import InputError
from ..results.folder import open_result
from ..results.sampling import Sampler
from .generator import Anchor, Field, Plane, generate
from .sonic import Record, read_record
from .spectra import PAIRS, USUAL_SIGMAS, Turbulence, tensor, usual_lengths
from .statistics import mean_turbulence, statistics

USUAL_SHEAR, USUAL_RATE, USUAL_DURATION = 0.2, 20.0, 600.0
USUAL_SIDE = 1.25  # of the plane, in hub heights
LARGEST_VEER = 20.0  # degrees; a record whose mean is further from its u axis is turned into the wind


@dataclass(frozen=True)
class Request:
    """The flags of `oroshi turbulence`."""

    run: Path | None = None
    at: tuple[float, float, float] | None = None
    speed: float | None = None
    height: float | None = None
    sigma: tuple[float, float, float] | None = None
    intensity: float | None = None
    length: tuple[float, float, float] | None = None
    uv: float | None = None
    uw: float | None = None
    vw: float | None = None
    shear: float | None = None
    inflow_angle: float | None = None
    grid: tuple[int, int] = (15, 15)
    size: tuple[float, float] | None = None
    duration: float | None = None
    rate: float | None = None
    seed: int = 1
    through: Sequence[tuple[Path, float, float]] = ()


class _Known(NamedTuple):
    """What a run or a record says."""

    speed: float | None = None
    height: float | None = None
    stresses: Array | None = None
    lengths: Array | None = None
    profile: Callable[[Array], Array] | None = None
    converged: bool = True


@dataclass(frozen=True)
class Wind:
    turbulence: Turbulence
    height: float
    profile: Callable[[Array], Array]  # the mean velocity [3, z]
    converged: bool = True
    warnings: list[str] = field(default_factory=list)


def requested_field(request: Request) -> tuple[Wind, Field]:
    records = [read_record(path, "--through", fallback_rate=request.rate) for path, _, _ in request.through]
    wind, rate = wind_of(request, records), request.rate or (records[0].rate if records else USUAL_RATE)
    duration = request.duration or min((record.duration for record in records), default=USUAL_DURATION)
    size = request.size or (USUAL_SIDE * wind.height,) * 2
    y, z = (side * np.linspace(-0.5, 0.5, count) * (count > 1) for side, count in zip(size, request.grid, strict=True))
    if wind.height + z[0] <= 0:
        raise InputError(
            f"--size is {size[1]:g} m high, which reaches the ground from a hub at {wind.height:g} m. "
            f"Give less than twice that."
        )
    plane = Plane(y, wind.height + z, wind.height, rate, round(duration * rate))
    plane.require_within_limits()
    anchors = [_anchor(record, a, b, plane, wind) for record, (_, a, b) in zip(records, request.through, strict=True)]
    return wind, generate(wind.turbulence, plane, wind.profile(plane.z), request.seed, anchors)


def wind_of(request: Request, records: Sequence[Record] = ()) -> Wind:
    if bool(request.run) != bool(request.at):
        raise InputError("--from and --at go together. Give --from DIR --at X Y HEIGHT.")
    if request.sigma and request.intensity:
        raise InputError("Give either --sigma or --intensity, not both.")
    known = _Known()
    if request.run and request.at:
        for flag, value in {
            "height": request.height,
            "shear": request.shear,
            "inflow-angle": request.inflow_angle,
        }.items():
            if value is not None:
                raise InputError(f"--{flag} is {value:g}, but the run gives that. Leave the flag out.")
        known = _from_run(request.run, *request.at)
    elif records and not (request.speed and request.height and (request.sigma or request.intensity)):
        measured = mean_turbulence(statistics(records[0])[0])
        known = _Known(measured.speed, request.through[0][2], measured.stresses, measured.lengths)
    speed, height = request.speed or known.speed, request.height or known.height
    if not (speed and height and (request.sigma or request.intensity or known.stresses is not None)):
        raise InputError(
            "Give the wind: --speed, --height and --sigma (or --intensity); or --from DIR --at X Y HEIGHT."
        )

    faster = speed / (known.speed or speed)
    stresses = tensor(USUAL_SIGMAS) if known.stresses is None else known.stresses * faster**2
    if request.intensity:
        stresses = stresses * (request.intensity * speed) ** 2 / stresses[0, 0]
    given = {"uv": request.uv, "uw": request.uw, "vw": request.vw}
    shears = {name: stresses[PAIRS[name]] if value is None else value for name, value in given.items()}
    stresses = (
        tensor(request.sigma, **shears) if request.sigma else tensor([0, 0, 0], **shears) + np.diag(np.diag(stresses))
    )
    lengths = request.length or known.lengths
    lengths = usual_lengths(height, np.sqrt(abs(np.diag(stresses)) + 1e-12)) if lengths is None else np.array(lengths)
    turbulence = Turbulence(speed, stresses, lengths)
    turbulence.require_possible("Give a smaller --uv, --uw or --vw, or another --sigma or --length.")

    def profile(z: Array) -> Array:
        if known.profile:
            return faster * known.profile(z)
        u = speed * (z / height) ** (USUAL_SHEAR if request.shear is None else request.shear)
        return np.array([u, 0 * u, u * np.tan(np.radians(request.inflow_angle or 0))])

    return Wind(turbulence, height, profile, known.converged, [each for record in records for each in record.warnings])


def _from_run(folder: Path, x: float, y: float, height: float) -> _Known:
    """In axes along and across the level part of the wind there, with sigma_u that of the reported intensity."""
    result = open_result(folder)
    hub = result.sample(x, y, height).iloc[0]
    if not hub["speed"] > 0:
        raise InputError(f"--at: the run has no wind at ({x:.9g}, {y:.9g}, {height:g} m). Move the point.")
    cosine, sine = hub["u"] / hub["speed"], hub["v"] / hub["speed"]
    turn = np.array([[cosine, sine, 0], [-sine, cosine, 0], [0, 0, 1]])
    at, stresses = (
        Sampler(result.setting, *result.setting.to_metres(np.array(x), np.array(y)), np.array(height)),
        np.zeros((3, 3)),
    )
    for name, (i, j) in PAIRS.items():
        stresses[i, j] = stresses[j, i] = at(result.fields[name])
    stresses = turn @ stresses @ turn.T
    stresses *= (hub["turbulence_intensity"] * hub["speed"]) ** 2 / abs(stresses[0, 0])
    return _Known(
        hub["speed"],
        height,
        stresses,
        None,
        lambda z: turn @ result.sample(x, y, z)[list("uvw")].to_numpy().T,
        result.converged,
    )


def _anchor(record: Record, y: float, z: float, plane: Plane, wind: Wind) -> Anchor:
    if not record.has_w or z <= 0:
        raise InputError(
            f"{record.source} is given at a height of {z:g} m. Give a record with u, v and w, above the ground."
        )
    if plane.steps / plane.rate > record.duration + 0.5 / plane.rate:
        raise InputError(
            f"{record.source} lasts {record.duration:g} s. Give a --duration of at most that, or leave it out."
        )
    u, v, w = (np.interp(np.arange(plane.steps) / plane.rate, record.times, each) for each in record.velocity)
    level = u + 1j * v
    if abs(veer := np.angle(level.mean(), deg=True)) > LARGEST_VEER:
        level *= np.exp(-1j * np.radians(veer))
        wind.warnings.append(
            f"{record.source} has its mean wind {veer:.0f} degrees from its u axis, and is turned into it."
        )
    return Anchor(y, z, np.array([level.real, level.imag, w]) - wind.profile(np.array([z])))
