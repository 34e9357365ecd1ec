"""The conditions of IEC 61400-1, edition 4, on synthetic winds and terrain."""

import numpy as np
import pytest
from oroshi.cases.site_keys import JapanKeys, SuitabilityKeys
from oroshi.siting.energy.thrust import Thrust
from oroshi.siting.energy.wakes import Rotors
from oroshi.siting.long_term.correction import long_term_of
from oroshi.siting.suitability import iec, turbulence
from oroshi.siting.suitability.complexity import complexity
from oroshi.siting.suitability.extreme_wind import from_annual_maxima, from_storms, peak_factor
from oroshi.siting.suitability.japan import class_over_inflow, japan_columns
from oroshi.siting.suitability.turbulence import BINS, Sigma
from oroshi.siting.suitability.wake_turbulence import extreme_sigma, running_turbulence
from scipy.stats import gumbel_r, weibull_min
from wind_series import YEAR, as_climate, weather

EVEN_ROSE = np.full((12, len(BINS)), 1 / 12 / len(BINS))
AMBIENT = Sigma(np.full(EVEN_ROSE.shape, 1.5), np.zeros(EVEN_ROSE.shape))


def coverage(estimate, truth):
    return np.mean((estimate.v50_low <= truth) & (truth <= estimate.v50_high))


@pytest.mark.parametrize("years", [10, 17, 40])
def test_the_50_year_wind_of_annual_maxima_and_its_interval(years):
    truth = 25 - 2.5 * np.log(-np.log(0.98))
    estimate = from_annual_maxima(np.random.default_rng(years).gumbel(25, 2.5, (years, 4000)))
    assert estimate.v50.mean() == pytest.approx(truth, rel=0.004)
    assert coverage(estimate, truth) == pytest.approx(0.95, abs=0.012)
    assert estimate.v50_cov.mean() == pytest.approx(gumbel_r(25, 2.5).std() / gumbel_r(25, 2.5).mean(), rel=0.015)


@pytest.mark.parametrize("years", [1, 5])
def test_the_50_year_wind_of_storms_and_its_interval(years):
    """Each day's maximum is an independent Rayleigh wind."""
    truth = 12 * np.sqrt(np.log(50 * 365.25))
    estimate = from_storms(12 * np.random.default_rng(years).weibull(2, (365 * years, 1500)))
    assert estimate.v50.mean() == pytest.approx(truth, rel=0.02)
    assert coverage(estimate, truth) == pytest.approx(0.95, abs=0.03)
    maxima = np.random.default_rng(0).weibull(2, (365, 4000)).max(axis=0)
    assert estimate.v50_cov.mean() == pytest.approx(maxima.std() / maxima.mean(), abs=0.025)


def test_a_smooth_reference_has_its_maxima_raised_to_the_masts():
    smooth = weather(30 * YEAR)
    smooth["speed"] = smooth.speed.rolling(48, center=True, min_periods=1).mean()
    wind = smooth.assign(speed=abs(smooth.speed + np.random.default_rng(1).normal(0, 1.5, len(smooth))))
    found = long_term_of("M", as_climate(wind[:YEAR]), as_climate(smooth))
    hourly_mast = peak_factor(long_term_of("M", as_climate(wind), None))
    true_peak, predicted_peak = (
        np.reshape(each, (30, -1)).max(axis=1).mean() for each in (wind.speed, found.predicted.speed)
    )
    assert hourly_mast == pytest.approx(1.055, abs=0.001)
    assert predicted_peak < 0.96 * true_peak
    assert predicted_peak * peak_factor(found) / hourly_mast == pytest.approx(true_peak, rel=0.03)


def rotors(x, y, thrust=0.8):
    """Positions are in diameters."""
    count = len(x)
    thrusts = [Thrust(np.array([0, 50]), np.full(2, thrust), False)] * count
    return Rotors(100 * np.array(x, float), 100 * np.array(y, float), np.full(count, 90), np.full(count, 100), thrusts)


def effective_sigma(turbine, farm, rose, ambient, correction, exponent):
    return running_turbulence(turbine, farm, rose, rose, ambient, correction, exponent).damage.sum(axis=0) ** (
        1 / exponent
    )


def wake_centre_sigma(turbine, farm, exceedance, ambient, correction):
    return running_turbulence(turbine, farm, EVEN_ROSE, exceedance, ambient, correction, 10).wake_centre.max(axis=0)


def effective_at_10(farm, exponent=10, rose=EVEN_ROSE):
    return effective_sigma(0, farm, rose, AMBIENT, 1, exponent)[10]


def test_effective_turbulence_by_hand():
    in_wake = np.hypot(1.5, 10 / (1.5 + 0.8 * 5 / np.sqrt(0.8)))
    pair = rotors([0, 5], [0, 0])
    assert effective_at_10(pair) == pytest.approx(1.738, abs=5e-4)
    assert effective_at_10(pair, 4) == pytest.approx((0.94 * 1.5**4 + 0.06 * in_wake**4) ** 0.25)
    assert effective_at_10(rotors([0, 5, 9], [0, 0, 0])) == pytest.approx(effective_at_10(pair))  # the third is hidden
    assert effective_at_10(rotors([0, 11], [0, 0])) == pytest.approx(1.5)
    from_east, from_west = (EVEN_ROSE * (np.arange(12) == sector)[:, None] for sector in (3, 9))
    assert effective_at_10(pair, rose=from_west) == pytest.approx(1.5)
    assert effective_at_10(pair, 1, from_east) == pytest.approx(1.5 + (in_wake - 1.5) * 21.6 / 30)


def test_a_speed_with_few_records_has_the_rose_of_the_strong_winds():
    frequency = np.zeros(EVEN_ROSE.shape)
    frequency[3, 2:8] = 0.1  # light winds from behind the neighbour
    frequency[9, 8:12] = 0.1
    np.testing.assert_allclose(effective_sigma(0, rotors([0, 5], [0, 0]), frequency, AMBIENT, 1, 10)[8:], 1.5)


def test_deep_in_a_farm_the_free_wind_is_stirred_too():
    x, y = np.meshgrid(*[11 * np.roll(np.arange(-10, 11), -10)] * 2)
    stirring = 0.36 * 10 / (1 + 0.2 * np.sqrt(11 * 11 / 0.8))
    assert effective_at_10(rotors(x.ravel(), y.ravel())) == pytest.approx((1.5 + np.hypot(1.5, stirring)) / 2)


def test_the_normal_turbulence_model_has_about_the_extreme_one_once_in_50_years():
    frequency = -np.diff(np.exp(-np.pi / 4 * (turbulence.EDGES / 8.5) ** 2))[None]
    ambient = Sigma(0.16 * (0.75 * BINS + 3.8), np.full(len(BINS), 1.4 * 0.16))
    ours = extreme_sigma(frequency, ambient, 1)[8:26]
    assert (ours / iec.extreme_turbulence(iec.DesignClass("II", "A"), BINS[8:26])).max() == pytest.approx(0.9, abs=0.1)


def test_thin_bins_follow_the_line_of_the_full_ones():
    random = np.random.default_rng(0)
    speed = 9 * random.weibull(2, 50_000)
    sigma = (0.5 + 0.1 * speed) * random.normal(1, 0.25, len(speed))
    sector = random.integers(12, size=len(speed))
    rows = [np.ones(len(speed)), *np.array([np.ones(len(speed)), speed, sigma, sigma**2]) / len(speed)]
    sums = [np.histogram2d(sector, speed, [range(13), turbulence.EDGES], weights=row)[0] for row in rows]
    wind = turbulence._binned_wind(turbulence.Sums(sums[1], *sums), is_measured=True)
    assert wind.is_fitted[22:].all()
    assert not wind.is_fitted[1:19].any()
    np.testing.assert_allclose(wind.overall.representative[20:31], 1.32 * (0.5 + 0.1 * BINS[20:31]), rtol=0.03)
    np.testing.assert_allclose(wind.by_sector.mean[:, 20:31] / (0.5 + 0.1 * BINS[20:31]), 1, rtol=0.05)


def conditions(mean=7.0, v50=35.0, intensity=0.11, density=1.225, **more):
    sigma = intensity * (0.75 * BINS + 5.6)
    plain = iec.Conditions(mean, iec.rayleigh(mean), v50, density, sigma, sigma, 0.15, 2, np.nan, sigma, 11)
    return plain._replace(**more)


@pytest.mark.parametrize(
    ("site", "name"),
    [
        ({}, "IIIC"),
        ({"v50": 38}, "IIC"),
        ({"v50": 38, "density": 1.1}, "IIIC"),
        ({"mean": 7.4, "density": 1.3}, "IIC"),
        ({"mean": 9.9, "intensity": 0.17}, "IA+"),
        ({"v50": 55, "intensity": 0.15}, "IIIA,T"),
        ({"extreme_sigma": np.full(len(BINS), 2.4)}, "IIIB"),
        ({"v50": 37, "v50_cov": 0.15}, "IIIC"),
        ({"v50": 37, "v50_cov": 0.2}, "IIC"),  # its pressure counts 1.05 times
        ({"v50": 39.5, "v50_cov": 0.6}, "IIC"),  # and never more than 1.15 times
        ({"ambient_sigma": np.full(len(BINS), 1.4)}, "IIIB"),
        ({"v50": 58}, None),
        ({"mean": 10.2}, None),
        ({"intensity": 0.19}, None),
    ],
)
def test_the_mildest_class(site, name):
    design, is_enough = iec.mildest_class(conditions(**site))
    assert (str(design) if is_enough else None) == name
    assert all(check.passes for check in iec.checks(conditions(**site), design)) == is_enough


@pytest.mark.parametrize(
    ("site", "failed"),
    [
        ({"shear": 0.04}, "shear"),
        ({"shear": 0.26}, "shear"),
        ({"inflow_angle": -9}, "inflow angle"),
        ({"v50": 43}, "50-year wind"),
    ],
)
def test_a_check_fails_alone(site, failed):
    checks = iec.checks(conditions(**site), iec.DesignClass.named("IIB"))
    assert [check.check for check in checks if not check.passes] == [failed]


@pytest.mark.parametrize(("given", "name"), [("IEC IIa", "IIA"), ("I A+ T", "IA+,T"), ("III-B", "IIIB")])
def test_a_class_is_read_as_it_is_written(given, name):
    assert str(iec.DesignClass.named(SuitabilityKeys(design_class=given).design_class)) == name


@pytest.mark.parametrize(("degrees", "name", "correction"), [(5, "none", 1), (7, "low", 1.05), (13, "high", 1.15)])
def test_complexity_of_a_slope(degrees, name, correction):
    found = complexity(lambda x, y: np.tan(np.radians(degrees)) * (0.6 * x + 0.8 * y), 5, 7, 80, np.ones(8) / 8)
    assert found == (name, pytest.approx(5 / 3 * degrees), pytest.approx(0, abs=1e-9), correction)


def test_rough_ground_counts_where_the_wind_comes_from():
    def rough_in_the_west(x, y):
        return np.where(x < -500, 80 * np.sin(x / 23) * np.sin(y / 17), 0)

    west, east = (complexity(rough_in_the_west, 0, 0, 80, np.eye(12)[sector]) for sector in (9, 3))
    assert (west.terrain_complexity, east.terrain_complexity) == ("medium", "none")


def test_japans_factors_are_those_of_the_fastest_direction():
    speed_up = np.array([[1.1, 0.7], [1.25, 0.9]])
    sigma_ratio = np.array([[2.0, 1.0], [1.0, 1.08]])
    keys = JapanKeys(base_speed=34, roughness_class="II")
    found = japan_columns(keys, np.array([0, 180]), speed_up, sigma_ratio, np.array([70, 70]))
    np.testing.assert_allclose([found["e_tv"], found["e_ti"]], [[1.25, 1], [1, 1.2]])
    np.testing.assert_allclose(found["japan_design_speed"], [56.75, 45.40], atol=0.01)
    np.testing.assert_allclose(found["japan_design_turbulence"], [0.138, 0.1656], atol=1e-4)


def test_japans_flat_ground_is_that_of_the_class():
    """At 80 m, E_pV is 1.52 over the sea and 1.20 in class III."""
    keys = JapanKeys(base_speed=34, roughness_class="III")
    hub = np.array([80.0])
    assert class_over_inflow(keys, 0.0002, hub)[0] == pytest.approx(1.20 / 1.52, abs=0.005)
    np.testing.assert_allclose(class_over_inflow(keys, 0.27, hub), 1, atol=0.005)


def test_the_centre_of_the_nearest_wake_by_hand():
    in_wake = np.hypot(1.1 * 1.5, 10 / (1.5 + 0.8 * 2.5 / np.sqrt(0.8)))
    row = rotors([0, 2.5, -6], [0, 0, 0])
    assert wake_centre_sigma(0, row, EVEN_ROSE, AMBIENT, 1.1)[10] == pytest.approx(in_wake)
    assert not wake_centre_sigma(0, rotors([0, 11], [0, 0]), EVEN_ROSE, AMBIENT, 1.1).any()

    light_from_the_east = EVEN_ROSE.copy()
    light_from_the_east[3, 11:] = 1e-7  # once in 190 years
    sigma = wake_centre_sigma(0, row, light_from_the_east, AMBIENT, 1.1)
    assert sigma[10] == pytest.approx(in_wake)
    assert sigma[11] == pytest.approx(np.hypot(1.1 * 1.5, 11 / (1.5 + 0.8 * 6 / np.sqrt(0.8))))


@pytest.mark.parametrize("seed", range(5))
def test_a_milder_wind_never_needs_a_stronger_class(seed):
    """The wind is a mix of two Weibull distributions, and is scaled up in small steps."""
    random = np.random.default_rng(seed)
    shapes = random.uniform(1.5, 4, (2, 1))
    scales = random.uniform(0.7, 1.3, (2, 1))
    needed = []
    for factor in np.arange(5, 17, 0.05):
        wind = weibull_min(shapes, scale=factor * scales)
        site = conditions(wind.mean().mean(), exceedance=wind.sf(iec.SPEEDS).mean(axis=0))
        design, is_enough = iec.mildest_class(site)
        needed.append(list(iec.REFERENCE_SPEEDS).index(design.wind) if is_enough else 3)
    assert needed == sorted(needed)
    assert set(needed) == {0, 1, 2, 3}
