"""The comparison of a turbine's wind with the classes of IEC 61400-1, edition 4. It claims no compliance."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .turbulence import BINS

SOURCE = (
    "IEC 61400-1, edition 4 (2019), without its amendment of 2025. No limit was checked against the standard's own "
    "text. The reference speeds of classes I to III, the intensities of A+ to C and the models of normal and extreme "
    "turbulence agree with those in open design codes. The 57 m/s of class T, the ranges of speed, the limits of "
    "shear, inflow and density, the rule for large farms, the size of the correction for a wide spread of annual "
    "maxima, and the checks of ambient turbulence and of a wake's centre were not confirmed."
)
REFERENCE_SPEEDS = {"III": 37.5, "II": 42.5, "I": 50.0}  # m/s, mildest first
REFERENCE_INTENSITIES = {"C": 0.12, "B": 0.14, "A": 0.16, "A+": 0.18}
SPECIAL = "S"  # the class where none of those is enough
STEEPEST_INFLOW = 8.0  # degrees
DENSEST_AIR = 1.225  # kg/m3
# These are shares of a class's reference speed.
ANNUAL_MEAN = 0.2
HIGHEST_COMPARED = 0.4
SPEEDS = np.arange(0.5, 30.1, 0.5)  # m/s, at which the time in faster winds is compared
TROPICAL_SPEED = 57.0  # m/s
SHEARS = 0.05, 0.25
RUNNING = 4, 25  # m/s, between which extreme turbulence is compared
ABOUT_RATED = 0.6, 1.6  # of the rated speed, between which ambient turbulence is compared
VARIATIONS = 0.15, 0.30  # of the annual maxima; between these, the 50-year wind's pressure is raised by the excess


class Departure(NamedTuple):
    """Where the report does not do as the standard does."""

    condition: str
    here: str


DEPARTURES = [
    Departure(
        "Wind speeds",
        "The time above each speed is compared with the class's, and not the time at that speed, by which even a "
        "milder wind could fail. The mean speeds are compared too. The sectors' Weibull fits are used.",
    ),
    Departure(
        "50-year wind",
        "The best estimate is compared, and not the top of its interval. The interval covers only the chance of the "
        "sample. No series foresees a typhoon that it lacks.",
    ),
    Departure(
        "Extreme turbulence",
        "It is the ambient turbulence that comes once in 50 years in each bin of speed, if it is normally "
        "distributed, which is Oroshi's own method; or that at the centre of the worst wake, if it is higher.",
    ),
    Departure(
        "Shear",
        "The exponent is from the lowest to the highest tip, averaged by energy. It is the flow model's, bent to any "
        "profile that the masts measured.",
    ),
    Departure(
        "Air density",
        "One density, of dry air, serves for all winds.",
    ),
    Departure("Left out", "Gusts and extreme shear; temperature, ice, earthquakes and soil; and the loads themselves."),
]


class DesignClass(NamedTuple):
    wind: str
    turbulence: str
    is_tropical: bool = False

    @staticmethod
    def named(name: str) -> "DesignClass":
        """Return the class of that name, spelt as a checked case has it, such as IIA+,T."""
        plain = name.removesuffix(",T")
        turbulence = plain.lstrip("I")
        return DesignClass(plain.removesuffix(turbulence), turbulence, plain != name)

    def __str__(self) -> str:
        return self.wind + self.turbulence + (",T" if self.is_tropical else "")


class Conditions(NamedTuple):
    """The wind's conditions at one hub."""

    mean_speed: float
    exceedance: Array  # the share of the time above the SPEEDS
    v50: float
    density: float
    effective_sigma: Array  # in the BINS
    extreme_sigma: Array
    shear: float
    inflow_angle: float
    v50_cov: float  # NaN if it is not known
    ambient_sigma: Array  # the representative one
    rated_speed: float


class LimitCheck(NamedTuple):
    """The fields are columns of suitability.csv. A curve is given at the speed where it is worst against its limit."""

    check: str
    value: float
    limit: float
    unit: str
    at_speed: float = np.nan
    is_lower_limit: bool = False

    @property
    def passes(self) -> bool:
        return bool(self.value >= self.limit if self.is_lower_limit else self.value <= self.limit)


def checks(site: Conditions, design: DesignClass) -> list[LimitCheck]:
    return [*_wind_checks(site, design), *_turbulence_checks(site, design), *_common_checks(site)]


def mildest_class(site: Conditions) -> tuple[DesignClass, bool]:
    """Return the mildest class, and whether it covers the wind and the turbulence.

    If none does, it is the one that comes nearest.

    Class T is taken only where class I is not enough for the 50-year wind.
    """
    kinds = [DesignClass(wind, "A+", is_tropical) for is_tropical in (False, True) for wind in REFERENCE_SPEEDS]
    is_beyond_class_one = not _fifty_year_check(site, kinds[2]).passes
    by_wind = [kind for kind in kinds if all(check.passes for check in _wind_checks(site, kind))]
    for kind in by_wind:
        for turbulence in REFERENCE_INTENSITIES:
            design = kind._replace(turbulence=turbulence)
            is_needed = is_beyond_class_one or not design.is_tropical
            if is_needed and all(check.passes for check in _turbulence_checks(site, design)):
                return design, True
    return (by_wind[0] if by_wind else DesignClass("I", "A+", is_beyond_class_one)), False


def normal_turbulence(turbulence_class: str, speed: Array) -> Array:
    """Returns the ninetieth percentile of sigma that the class is designed for, in m/s."""
    return REFERENCE_INTENSITIES[turbulence_class] * (0.75 * speed + 5.6)


def rayleigh(mean_speed: float) -> Array:
    """Returns the share of the time above the SPEEDS, in a class's wind."""
    return np.exp(-np.pi / 4 * (SPEEDS / mean_speed) ** 2)


def extreme_turbulence(design: DesignClass, speed: Array) -> Array:
    """The sigma of the extreme turbulence model, in m/s."""
    intensity = REFERENCE_INTENSITIES[design.turbulence]
    return 2 * intensity * (0.072 * (design_mean(design) / 2 + 3) * (speed / 2 - 4) + 10)


def design_mean(design: DesignClass) -> float:
    return ANNUAL_MEAN * REFERENCE_SPEEDS[design.wind]


def _wind_checks(site: Conditions, design: DesignClass) -> list[LimitCheck]:
    """Denser air than the design's is allowed where the wind is milder."""
    reference_speed = REFERENCE_SPEEDS[design.wind]
    mean = design_mean(design)
    compared = (mean <= SPEEDS) & (HIGHEST_COMPARED * reference_speed >= SPEEDS)
    densest = DENSEST_AIR * max((mean / site.mean_speed) ** 2, 1)
    return [
        LimitCheck("mean speed", site.mean_speed, mean, "m/s"),
        _worst("speed distribution", 100 * site.exceedance, 100 * rayleigh(mean), "%", SPEEDS, compared),
        _fifty_year_check(site, design),
        LimitCheck("air density", site.density, densest, "kg/m3"),
    ]


def _fifty_year_check(site: Conditions, design: DesignClass) -> LimitCheck:
    """The wind's pressure is what counts, so thin air allows a higher speed."""
    reference_speed = TROPICAL_SPEED if design.is_tropical else REFERENCE_SPEEDS[design.wind]
    pressure_factor = 1 + np.clip(np.nan_to_num(site.v50_cov), *VARIATIONS) - VARIATIONS[0]
    v50 = site.v50 * float(np.sqrt(pressure_factor))
    return LimitCheck("50-year wind", v50, reference_speed * np.sqrt(DENSEST_AIR / site.density), "m/s")


def turbulence_limits(site: Conditions, design: DesignClass) -> Array:
    """Return the limits of the effective, the extreme and the ambient sigma: [kind, bin].

    They are infinite where nothing is compared.
    """
    mean = design_mean(design)
    normal = normal_turbulence(design.turbulence, BINS)
    lowest, highest = np.transpose([(mean, 2 * mean), RUNNING, np.multiply(ABOUT_RATED, site.rated_speed)])[..., None]
    return np.where((lowest <= BINS) & (highest >= BINS), [normal, extreme_turbulence(design, BINS), normal], np.inf)


def _turbulence_checks(site: Conditions, design: DesignClass) -> list[LimitCheck]:
    speeds = np.maximum(BINS, 1)
    sigmas = {"effective": site.effective_sigma, "extreme": site.extreme_sigma, "ambient": site.ambient_sigma}
    return [
        _worst(f"{kind} turbulence", sigma / speeds, limits / speeds, "", BINS, np.isfinite(limits))
        for (kind, sigma), limits in zip(sigmas.items(), turbulence_limits(site, design), strict=True)
    ]


def _common_checks(site: Conditions) -> list[LimitCheck]:
    lowest, highest = SHEARS
    is_low = site.shear < (lowest + highest) / 2
    return [
        LimitCheck("shear", site.shear, lowest if is_low else highest, "", is_lower_limit=is_low),
        LimitCheck("inflow angle", abs(site.inflow_angle), STEEPEST_INFLOW, "degrees"),
    ]


def _worst(name: str, values: Array, limits: Array, unit: str, speeds: Array, is_compared: Array) -> LimitCheck:
    values = np.nan_to_num(values)
    worst = np.where(is_compared, values / limits, -1).argmax()
    return LimitCheck(name, float(values[worst]), float(limits[worst]), unit, float(speeds[worst]))
