"""The public face of the lidar: a method for each subcommand of `oroshi lidar`."""

import logging
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...errors import InputError
from ...results.stored import as_field
from ...results.wind_field import WindField
from ..generator.field import Field
from ..generator.formats import read_field
from ..generator.request import Request, wind_of
from ..generator.synthetic_wind import SyntheticWind
from ..limits import require_within_limits
from . import instrument
from .correction import Correction
from .simulation import field_around, simulate_readings
from .statistics import percentiles, read_statistics
from .terrain_bias import default_heights, terrain_bias

LOG = logging.getLogger("oroshi")


@dataclass(frozen=True)
class Lidar:
    """`Lidar(cone=30, gate=20)` is a virtual lidar with five beams. Four lean `cone` degrees from the vertical, and
    its range `gate` is in metres.

    Each method returns pandas tables, and gives its warnings to the logger `oroshi`.
    """

    cone: float = 30.0
    gate: float = 20.0

    def __post_init__(self) -> None:
        require_within_limits(cone=self.cone, gate=self.gate)

    def simulate(
        self,
        field: SyntheticWind | str | PathLike[str] | None = None,
        *,
        pitch: float = 0.0,
        roll: float = 0.0,
        heave: float = 0.0,
        period: float = 7.0,
        heading: float = 22.5,
        **wind: Any,
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Measure a generated `field`, or the `wind` that the keywords of `generate_turbulence` describe.

        Returns the mean readings, fixed and afloat, beside the wind's own; and the ten-minute statistics.
        """
        require_within_limits(pitch=pitch, roll=roll, heave=heave, period=period, heading=heading)
        request = Request(**wind)
        sea = instrument.Sea(pitch, roll, heave, period)
        if field is None:
            described = wind_of(request)
            for warning in described.warnings:
                LOG.warning(warning)
            lidar = self._at(described.height)
            generated = field_around(lidar, sea, described, request.duration, request.seed)
            converged = described.converged
        else:
            generated, converged = _given_field(field, wind)
            lidar = self._at(request.height or generated.plane.hub_height)
        means, statistics = simulate_readings(lidar, generated, sea, heading, request.seed)
        return means, statistics.assign(converged=converged)

    def derive(self, height: float) -> pd.DataFrame:
        """Tabulate the correction of the turbulence at that height: C_s and the range gate's term."""
        return self._correction(height).as_table()

    def correct(
        self, statistics: pd.DataFrame | str | PathLike[str], height: float
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Correct ten-minute statistics. Returns their rows, and the 90th percentiles of the intensity by speed."""
        require_within_limits(lidar_height=height)
        file = "The DataFrame" if isinstance(statistics, pd.DataFrame) else statistics
        table, columns, dropped = read_statistics(statistics, "FILE", height)
        for column in columns:
            LOG.info("Read      %s", column)
        for reason, count in dropped.items():
            LOG.warning(f"{file} has {count:,} rows {reason}, which are left out.")
        table = self._correction(height).applied(table)
        if beyond := int((~table["within_range"]).sum()):
            LOG.warning(
                f"{beyond} rows have a pitch or a sigma_w / sigma_u beyond those simulated, and get the nearest "
                "correction."
            )
        return table, percentiles(table)

    def terrain(
        self, run: WindField | str | PathLike[str], x: float, y: float, heights: ArrayLike = (), *, bearing: float = 0.0
    ) -> pd.DataFrame:
        """Find the bias in the mean speed where it stands in a solved flow. `bearing` is that of the first beam."""
        require_within_limits(bearing=bearing)
        result = as_field(run)
        lidars = [self._at(height) for height in np.ravel(heights).tolist() or default_heights(result, self.gate)]
        table = terrain_bias(result, x, y, lidars, bearing)
        if table["bias"].isna().any():
            LOG.warning("a height has no bias where a beam meets the ground or leaves the domain.")
        return table

    def _at(self, height: float) -> instrument.Profiler:
        require_within_limits(height=height)
        return instrument.Profiler(height, self.cone, self.gate)

    def _correction(self, height: float) -> Correction:
        require_within_limits(lidar_height=height)
        LOG.info("Deriving the correction by simulation (it is checked on simulated wind only)")
        return Correction.derive(self._at(height))


def _given_field(field: SyntheticWind | str | PathLike[str], wind: dict[str, Any]) -> tuple[Field, bool]:
    """Return the field that was given, and whether the run behind it converged."""
    for name, value in wind.items():
        if value is not None and name not in ("seed", "height"):
            flag = "from" if name == "run" else name.replace("_", "-")
            raise InputError(f"--field gives the wind. Leave out --{flag}.")
    if isinstance(field, SyntheticWind):
        return field._field, field.converged
    return read_field(Path(field), "--field")
