"""The rows of masts.csv: what each mast measured, beside the flow that was solved there."""

import numpy as np
import pandas as pd

from ..climate.mending import Comparison
from ..climate.network import MastNetwork
from ..climate.observed import ObservedClimate
from ..climate.profile import separation_depth
from ..climate.resource import power_density
from ..climate.sector_winds import SectorWinds
from ..climate.transfer import ReferenceMast
from ..long_term.correction import LongTerm
from ..places import PROFILE, mast_points
from ..site import Site


def mast_table(site: Site, network: MastNetwork, winds: SectorWinds, comparisons: list[Comparison]) -> pd.DataFrame:
    """`winds` are those at the mast_points. A mast is in separated flow once the bubble is half its height."""
    x, y, sensor_height = site.sensors
    _, _, heights = mast_points(site)
    depth = separation_depth(winds.at(slice(None), PROFILE), heights[:, PROFILE])
    feels_terrain = [not climate.is_generalised for climate in site.climates]
    separated = ((depth > sensor_height / 2) & feels_terrain).T  # [mast, sector]

    table = site.masts.assign(easting=x, northing=y, ground=site.bare_ground(x, y))
    table = table.join(pd.DataFrame(map(_measurements, site.climates, network.masts)))
    in_lee = network.spots.winds.in_lee.T
    table = table.assign(
        separated_sectors=[site.named(sectors) for sectors in separated],
        separated_share=np.sum(separated * network.frequencies, axis=1),
    )
    table = table.join(pd.DataFrame(map(_long_term_columns, site.long_term)))
    return table.join(pd.DataFrame(map(_compared_columns, comparisons))).assign(
        lee_sectors=[site.named(sectors) for sectors in in_lee],
        lee_share=np.sum(in_lee * network.frequencies, axis=1),
        contradicted_sectors=[site.named(mast.in_solved_lee & ~mast.winds.in_lee) for mast in network.masts],
    )


def mast_records(site: Site) -> dict[str, dict[str, object]]:
    """Return, for each mast with a time series, the columns that were taken, and what became of the records."""
    return {
        name: {
            "columns": [column._asdict() for column in climate.columns],
            "used": len(climate.speed),
            "dropped": climate.dropped,
            "mended": climate.mended,
        }
        for name, climate in zip(site.masts["name"], site.climates, strict=True)
        if climate.columns
    }


def _long_term_columns(mast: LongTerm) -> dict[str, object]:
    fit = mast.correlation
    return {
        "long_term_mean_speed": mast.climate.mean_speed,
        "long_term_power_density": float(power_density(mast.climate.moment(3))),
        "long_term_basis": mast.basis,
        "correlation": fit.coefficient if fit else np.nan,
        "shared_hours": len(fit.pairs) if fit else np.nan,
        "clock_offset": mast.clock_offset if fit else np.nan,
    }


def _compared_columns(comparison: Comparison) -> dict[str, float]:
    _, measured_shear, solved_shear, measured_intensity, solved_intensity = comparison
    counted = measured_intensity if np.isfinite(measured_intensity).any() else solved_intensity
    return {
        "measured_shear": comparison.mean(measured_shear, measured_shear),
        "solved_shear": comparison.mean(solved_shear, measured_shear),
        "solved_turbulence_intensity": comparison.mean(solved_intensity, counted),
    }


def _measurements(climate: ObservedClimate, mast: ReferenceMast) -> dict[str, object]:
    resource = mast.predict_mast(mast)
    return {
        "climate": climate.origin,
        "coverage": np.nan if climate.coverage is None else climate.coverage,
        "mean_speed": climate.mean_speed,
        "power_density": power_density(climate.moment(3)),
        "weibull_a": float(resource.weibull.a),
        "weibull_k": float(resource.weibull.k),
        "turbulence_intensity": np.nan if climate.sigma is None else float(resource.intensity),
    }
