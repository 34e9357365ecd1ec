"""The wind climate that a mast observed: weighted samples of direction and speed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array

TEN_MINUTES = 600.0  # seconds
HOUR = 3600.0
YEAR = 8766 * HOUR
SAMPLE_SPACING = 0.25  # degrees between the samples that stand for a histogram's sector
VANE_STEPS = 45, 22.5, 10  # degrees, to which weather stations round a direction
# How the n periods of ten minutes differ within a longer record. Both were fitted to the bReeze mast.
SPEED_SPREAD = 0.67  # m/s: the standard deviation of their speeds, over sqrt(sqrt(n) - 1)
SIGMA_SPREAD = 0.12  # that of their sigmas, as a share of the mean, over sqrt(ln n)
WEIBULL_EDGES = np.arange(0, 60.1, 0.25)  # m/s
WEIBULL_SPEEDS = (WEIBULL_EDGES[1:] + WEIBULL_EDGES[:-1]) / 2
GOLDEN_RATIO = (5**0.5 - 1) / 2  # its multiples, less their whole parts, spread evenly from 0 to 1


class Position(NamedTuple):
    latitude: float
    longitude: float

    @staticmethod
    def stated(latitude: float, longitude: float) -> "Position | None":
        """Files hold zeros where nobody has filled it in, and some hold metres."""
        is_real = 0 < abs(latitude) <= 90 and 0 < abs(longitude) <= 360
        return Position(float(latitude), float(longitude)) if is_real else None


class Logbook(NamedTuple):
    """Every row of a dated series, and what became of it. Each array is [row]."""

    times: Array
    speed: Array  # as the chosen cup logged it
    faults: Array  # why it was dropped, in words
    mendings: Array  # what was done to it, if it was kept


class TakenChannel(NamedTuple):
    """One of the columns of a mast's file that its climate was made from."""

    use: str
    name: str
    height: float | None  # metres, if the file says
    unit: str  # as it was read


class Pair(NamedTuple):
    """Two sensors of one kind: their heights in metres, and their records. What is missing is NaN."""

    low: float
    high: float
    lower: Array
    upper: Array

    def exponent(self, lower: Array, upper: Array) -> Array:
        """Return the exponent of the power law through those speeds at its heights."""
        return np.log(upper / lower) / np.log(self.high / self.low)


class Sensor(NamedTuple):
    """A thermometer's records in degrees C, or a barometer's in Pa. What is missing is NaN."""

    height: float
    values: Array


class Soundings(NamedTuple):
    """What else a mast's records say of the air."""

    speeds: Pair | None = None  # the lowest cup and the highest
    temperatures: Pair | None = None
    zeta: Array | None = None  # z/L
    cups: Mapping[float, Array] = {}  # by height: those two, and all between them
    thermometer: Sensor | None = None
    barometer: Sensor | None = None
    density: Array | None = None  # kg/m3, where the file states it


@dataclass(frozen=True, eq=False)
class ObservedClimate:
    """Each array is [sample]. A sample is one of a logger's records, or a part of a histogram's bin."""

    direction: Array  # degrees from true north
    speed: Array  # m/s
    weight: Array
    sigma: Array | None = None  # m/s, of the speed within each record; NaN where it is missing
    times: Array | None = None  # seconds since 1970
    durations: Array | None = None  # seconds, of each dated record
    origin: str = ""  # where it came from, in words
    place: Position | None = None  # if its file says
    coverage: float | None = None  # the share of its period that has valid records
    remarks: list[str] = field(default_factory=list)  # each completes a sentence about the mast
    columns: list[TakenChannel] = field(default_factory=list)
    dropped: dict[str, int] = field(default_factory=dict)  # the count of records for each reason
    mended: dict[str, int] = field(default_factory=dict)  # the same, of those that were kept but changed
    logbook: Logbook | None = None
    zone: float = 0.0  # seconds by which local time is ahead of the `times`, if its file says
    is_lidar: bool = False  # by its file's format
    is_generalised: bool = False  # it is the undisturbed inflow's, and not that of the mast's place
    soundings: Soundings = field(default_factory=Soundings)
    air_class: Array | None = None  # the number of each sample's class of stability, if there are classes
    evidence: dict[str, float] = field(default_factory=dict)  # the share of the samples that each kind has classed
    samples_per_record: int = 1

    @property
    def class_numbers(self) -> Array:
        return np.zeros(len(self.speed), int) if self.air_class is None else self.air_class

    def is_of(self, air_class: int) -> Array:
        return self.class_numbers == air_class

    @property
    def mean_speed(self) -> float:
        return self.moment(1)

    @cached_property
    def step(self) -> float:
        """The usual seconds from one record to the next."""
        assert self.times is not None
        return float(np.median(np.diff(np.unique(self.times))))

    @property
    def hours(self) -> Array:
        """The hour since 1970 that each record lies in."""
        assert self.times is not None
        return (self.times // HOUR).astype(int)

    @cached_property
    def years(self) -> float:
        """The length in years of the days that have a record, so that a gap does not count."""
        return len(np.unique(self.hours // 24)) * 24 * HOUR / YEAR

    def moment(self, power: int) -> float:
        """Returns the mean of the speed raised to that power."""
        return float(np.average(self.speed**power, weights=self.weight))

    def turned(self, degrees: float) -> "ObservedClimate":
        return replace(self, direction=(self.direction + degrees) % 360)

    def in_every_hour(self) -> "ObservedClimate":
        """Repeats a record of several hours in each of them."""
        assert self.times is not None
        counts = np.rint(np.minimum(self.record_seconds, self.step) / HOUR).astype(int).clip(min=1)
        record = np.repeat(np.arange(len(counts)), counts)
        hour = np.arange(len(record)) - (counts.cumsum() - counts)[record]
        return replace(self.only(record), times=self.times[record] + HOUR * hour, durations=self.record_seconds[record])

    def noting(self, mending: str, records: Array) -> "ObservedClimate":
        """Returns the same, with that told of those records."""
        logbook = self.logbook
        if logbook and self.times is not None:
            rows = np.isin(logbook.times, self.times[records]) & (logbook.faults == "")
            logbook = logbook._replace(mendings=np.where(rows, mending, logbook.mendings))
        return replace(self, mended=self.mended | {mending: int(records.sum())}, logbook=logbook)

    @property
    def record_seconds(self) -> Array:
        """The duration of each dated record."""
        return np.full(len(self.speed), self.step) if self.durations is None else self.durations

    def unrounded(self) -> "ObservedClimate":
        """Spreads directions that were rounded over all that they stand for, or 16 points would fill 12 sectors ill."""
        points, point_of_sample = np.unique(self.direction, return_inverse=True)
        gaps = np.diff(points)
        for step in VANE_STEPS:
            steps = np.round(gaps / step)
            if len(points) > 3 and steps.min() == 1 and np.allclose(gaps, steps * step, atol=0.51, rtol=0):
                place_in_order = np.argsort(np.argsort(point_of_sample, kind="stable"))
                offsets = step * ((GOLDEN_RATIO * (place_in_order + 1)) % 1 - 0.5)
                even_points = step * np.append(0, np.cumsum(steps))  # 22.5 may have been written as 22 or 23
                even_points += np.mean(points - even_points)
                return replace(self, direction=(even_points[point_of_sample] + offsets) % 360)
        return self

    def in_ten_minutes(self) -> "ObservedClimate":
        """Splits each longer record into a faster half and a slower, which have the spread of ten-minute means."""
        if self.times is None or len(self.times) < 2 or self.record_seconds.max() < 1.1 * TEN_MINUTES:
            return self
        record, half = np.divmod(np.arange(2 * len(self.speed)), 2)
        periods = np.maximum(self.record_seconds / TEN_MINUTES, 1)[record]
        halves = self.only(record)
        spread = np.minimum(SPEED_SPREAD * np.sqrt(np.sqrt(periods) - 1), halves.speed)
        speed = halves.speed + (-1) ** half * spread
        scatter = (-1) ** (record + half) * SIGMA_SPREAD * np.sqrt(np.log(periods))
        sigma = None if halves.sigma is None else halves.sigma * (1 + scatter)
        return replace(halves, speed=speed, sigma=sigma, samples_per_record=2)

    def during(self, times: Array) -> "ObservedClimate":
        """Returns the directions and speeds of the records at those times."""
        assert self.times is not None
        return replace(self.only(np.isin(self.times, times)), sigma=None)

    def only(self, kept: Array) -> "ObservedClimate":
        """Returns those samples, without their soundings."""
        names = "direction", "speed", "weight", "sigma", "times", "durations", "air_class"
        samples = {name: values[kept] for name in names if (values := getattr(self, name)) is not None}
        return replace(self, soundings=Soundings(), **samples)


def from_histogram(speeds: Array, shares: Array, origin: str) -> ObservedClimate:
    """`shares` are [speed, sector]. The first sector is centred on north, and the wind is even within each."""
    sectors = shares.shape[1]
    per_sector = int(np.ceil(360 / sectors / SAMPLE_SPACING))
    direction, speed = np.meshgrid(bin_directions(sectors, per_sector) % 360, speeds)
    weight = shares.repeat(per_sector, axis=1)
    occurs = weight > 0
    return ObservedClimate(direction[occurs], speed[occurs], weight[occurs], origin=origin)


def weibull_shares(frequency: Array, weibull_a: Array, weibull_k: Array) -> Array:
    """Returns the share of the time at the WEIBULL_SPEEDS in each sector: [speed, sector]."""
    exceedance = np.exp(-((WEIBULL_EDGES[:, None] / np.maximum(weibull_a, 0.01)) ** weibull_k))
    return frequency * -np.diff(exceedance, axis=0)


def bin_directions(sectors: int, per_sector: int) -> Array:
    """Returns the centres of equal bins that fill the sectors, in degrees. Those just west of north are negative."""
    return ((np.arange(sectors * per_sector) + 0.5) / per_sector - 0.5) * 360 / sectors
