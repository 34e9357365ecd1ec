"""site_conditions.json: the digital exchange format of IEC 61400-15-1, version 1.1, that turbine makers ask for.

Its keys are those of the published example, since it has no schema. Frequencies and intensities are in per cent, but
for TI15 and Sigma I. What Oroshi does not know is null.
"""

import json
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ...results.folder import Files
from ...solver.constants import ZERO_CELSIUS
from ...version import VERSION
from ..climate.network import MastNetwork
from ..climate.observed import ObservedClimate
from ..climate.profile import RotorProfile
from ..climate.resource import Resource
from ..findings import Findings
from ..site import Site
from ..suitability.turbulence import BINS, EDGES, BinnedWind, binned_winds
from ..suitability.verdicts import QUOTED_SPEED
from ..suitability.wake_turbulence import extreme_sigma

GUST = 1.4  # the 50-year gust over the 50-year wind
TABLES = (
    "WS frequency",
    "WS Weibull",
    "Ambient Mean TI",
    "SD TI",
    "Extreme Ambient TI",
    "Temperature",
    "Shear",
    "Inflow Angle",
    "CcT",
)


class Place(NamedTuple):
    """A mast or a hub."""

    wind: BinnedWind
    resource: Resource
    profile: RotorProfile  # by solved direction
    elevation: float
    correction: float | None = None  # C_CT


def files(site: Site) -> Files[Findings]:
    return {"site_conditions.json": _write} if len(site.layout) else {}


def _write(findings: Findings, path: Path) -> None:
    site = findings.site
    turbines = list(findings.turbines["name"])
    masts = [f"{name} (mast)" if name in turbines else name for name in site.masts["name"]]
    places = dict(zip(masts, _masts(findings), strict=True)) | dict(zip(turbines, _hubs(findings), strict=True))
    entries = {name: _entries(place, site) for name, place in places.items()}
    for name, climate in zip(masts, site.climates, strict=True):
        entries[name][0]["WS number of samples"] = _samples(climate, site)

    document = {
        "DEF version": "1.1",
        "Meta Data": {
            "Number of wind direction sectors": site.keys.sectors,
            "Wind speed bin width": 1,
            "Number of measurement devices": len(masts),
            "Measurement device IDs": masts,
            "Number of wind turbines": len(turbines),
            "Wind turbine IDs": turbines,
        },
        "Project Information": _project(findings),
        "Turbine Layout Summary": dict(zip(turbines, _layout(findings, masts), strict=True)),
        "Measurement Device Summary": {
            name: _position(mast) | {"Measurement Device Height": mast.height}
            for name, mast in zip(masts, findings.masts.itertuples(), strict=True)
        },
        **{table: {name: entries[name][number] for name in places} for number, table in enumerate(TABLES)},
    }
    path.write_text(json.dumps(_plain(document), ensure_ascii=False, allow_nan=False) + "\n", "utf-8")


def _masts(findings: Findings) -> list[Place]:
    places = []
    for number, mast in enumerate(findings.network.masts):
        x, y, height = (axis[[number]] for axis in findings.site.sensors)
        alone = MastNetwork([mast], (x, y, height), np.ones(1))
        resource = mast.predict(mast.winds.at(np.newaxis))
        (wind,) = binned_winds(alone, alone.spots, resource)
        profile = RotorProfile(*(each[:, number] for each in findings.mast_profile))
        places.append(Place(wind, resource.at(0), profile, (findings.site.bare_ground(x, y) + height).item()))
    return places


def _hubs(findings: Findings) -> list[Place]:
    hubs = findings.conditions.hubs
    x, y, height = hubs.points
    elevations = findings.site.bare_ground(x, y) + height
    return [
        Place(
            verdict.wind,
            hubs.resource.at(number),
            RotorProfile(*(each[:, number] for each in hubs.profile)),
            elevations[number],
            verdict.terrain.turbulence_correction,
        )
        for number, verdict in enumerate(findings.conditions.verdicts)
    ]


def _entries(place: Place, site: Site) -> list[dict[str, Any]]:
    """One for each of the TABLES."""
    wind, resource, profile, elevation, correction = place
    temperature = (
        float(site.air.temperature_at(np.array(elevation))) - ZERO_CELSIUS if site.air.has_temperature else None
    )

    def intensity(sigma: Array) -> Array:
        return 100 * sigma / np.maximum(BINS, 0.25)

    def by_sector(values: Array) -> Array:
        """The classes of stability count by their energy."""
        compass = site.compass
        by_direction = np.average(compass.by_class(values), 0, compass.by_class(profile.energy_share) + 1e-12)
        return compass.linear_weights((site.directions - compass.true_north) % 360) @ by_direction

    return [
        {"WS frequency": 100 * wind.frequency},
        {
            "WS Weibull scale parameter all directions": resource.weibull.a,
            "WS Weibull shape parameter all directions": resource.weibull.k,
            "WS Weibull scale parameter": resource.weibull_by_sector.a,
            "WS Weibull shape parameter": resource.weibull_by_sector.k,
            "WS Weibull frequency": 100 * resource.frequency,
        },
        {
            "Ambient mean TI all directions": intensity(wind.overall.mean),
            "Ambient mean TI": intensity(wind.by_sector.mean),
        },
        {"SD TI all directions": intensity(wind.overall.scatter), "SD TI": intensity(wind.by_sector.scatter)},
        {"Extreme ambient TI": intensity(extreme_sigma(wind.frequency, wind.overall, correction=1))},
        {
            "Yearly mean ambient Temperature": temperature,
            "Days per year with at least 1 hour below -20 deg": None,
            "Temperature frequency": None,
            "Number of samples": None,
        },
        {
            "Shear all directions": profile.mean(profile.shear_exponent),
            "Directional shear": by_sector(profile.shear_exponent),
        },
        {
            "Inflow angle all directions": profile.mean(profile.inflow_angle),
            "Inflow angle max": profile.inflow_angle[abs(profile.inflow_angle).argmax()],
            "Directional Inflow angle": by_sector(profile.inflow_angle),
        },
        {"sigma 3/sigma 1": None, "sigma 2/sigma 1": None, "CcT": correction},
    ]


def _samples(climate: ObservedClimate, site: Site) -> Array | None:
    """The records as they were measured, if it is a series: [sector, bin]."""
    if climate.coverage is None:
        return None
    sectors = site.keys.sectors
    sector = np.floor((climate.direction + site.compass.true_north) * sectors / 360 + 0.5) % sectors
    counts, _, _ = np.histogram2d(sector, climate.speed, [np.arange(sectors + 1), EDGES])
    return counts.astype(int)


def _project(findings: Findings) -> dict[str, Any]:
    site = findings.site
    crs = site.setting.crs
    cautions = {
        "NOT CONVERGED.": not findings.converged,
        "A FIRST ESTIMATE from a wind atlas, with no mast.": site.is_first_estimate,
        "The climate is SYNTHETIC.": any(climate.origin.startswith("SYNTHETIC") for climate in site.climates),
        "The turbulence is modelled, and not measured.": not findings.network.measures_turbulence,
        f"V50 is from: {findings.conditions.extreme_wind.method}. Sectors are from grid north.": True,
    }
    return {
        "Project name": site.case.title,
        "Project owner": None,
        "Project number": None,
        "Name": f"Oroshi {VERSION}",
        "Date": date.today().isoformat(),
        "Revision number": 0,
        "Reason for revision": " ".join(words for words, holds in cautions.items() if holds),
        "Country & state": None,
        "Turbine Coordinates Datum": crs.datum.name if crs and crs.datum else None,
        "Turbine Coordinates Projection": crs.name if crs else None,
        "Accompanying report file name": "report.html",
        "Accompanying report revision number": None,
    }


def _layout(findings: Findings, masts: list[str]) -> list[dict[str, Any]]:
    site = findings.site
    nearest_masts = findings.network.shares(findings.conditions.hubs.spots).argmax(axis=0)
    entries = []
    for number, turbine in enumerate(findings.turbines.itertuples()):
        curve = site.layout.curve(number, turbine.air_density)
        sigma = findings.conditions.verdicts[number].wind.overall
        entries.append(
            {
                "Project Name": site.case.title,
                **_position(turbine),
                "Wind Turbine Manufacturer": None,
                "Model": None,
                "Rated Power": curve.rated_power / 1e6 if curve else None,
                "Rotor Diameter": turbine.diameter,
                "Hub Height": turbine.hub_height,
                "Data Source": masts[nearest_masts[number]],
                "Ve50": GUST * turbine.v50,
                "V50": turbine.v50,
                "COV": turbine.v50_cov,
                "Air Density": turbine.air_density,
                "Annual Average Wind Speed": turbine.mean_speed,
                "Weibull Scale Parameter": turbine.weibull_a,
                "Weibull Shape Parameter ": turbine.weibull_k,  # the blank is the standard's
                "CCT": turbine.turbulence_correction,
                "Annual Mean Wind Shear": turbine.shear_exponent,
                "TI15": turbine.turbulence_intensity_15,
                "Sigma I": sigma.scatter[QUOTED_SPEED] / QUOTED_SPEED,
                "Inflow Angle": turbine.mean_inflow_angle,
            }
        )
    return entries


def _position(row: Any) -> dict[str, float]:
    return {"Easting or Longitude": row.easting, "Northing or Latitude": row.northing, "Ground Elevation": row.ground}


def _plain(value: Any) -> Any:
    """Return the value for JSON, with lists for arrays, null for NaN, and six decimals."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return round(value, 6) if np.isfinite(value) else None
    return value
