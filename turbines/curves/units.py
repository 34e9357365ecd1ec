"""Turns a file's powers into watts and its thrusts into coefficients.

A unit that is not stated follows from the physics: the choices are a thousand times apart, so one suits the rotor.
"""

import re
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...errors import InputError
from .curve import Curve, wind_force

WATTS = {"W": 1.0, "kW": 1e3, "MW": 1e6}
NEWTONS = {"N": 1.0, "kN": 1e3, "MN": 1e6}
COEFFICIENT = "coefficient"
PER_CENT = "%"  # of a coefficient
NORMALISED = "normalised"  # by the rated power, to 1 or to 100

# Of a rotor's best power coefficient.
POSSIBLE = 0.02, 1.0
USUAL = 0.35, 16 / 27
MOST_THRUST_COEFFICIENT = 2.0
SAME_RATING = 0.02  # a measured curve may pass its rating by so much


def power_in_watts(curve: Curve, unit: str, diameter: float, rated_power: str, source: str) -> Curve:
    """`unit` is one of those above, or blank if the file does not say."""
    if unit in (COEFFICIENT, PER_CENT):
        return _from_power_coefficients(curve, 0.01 if unit == PER_CENT else 1.0, diameter, source)
    if unit == NORMALISED and (curve.rated_power < 1.2 or 25 < curve.rated_power < 120):
        return _from_normalised(curve, diameter, rated_power, source)
    unit = "" if unit == NORMALISED else unit  # a dash in a row of units may only mean that none is stated
    if not unit and _falls_like_a_coefficient(curve):
        raise InputError(
            f"{source} has a power that peaks at {curve.rated_power:g} and then falls, as a power coefficient does. "
            "Name the column Cp, or state its unit, as in `power (MW)`."
        )

    fitting = _fitting_unit(curve, diameter)
    if not unit and _peaks_like_a_share(curve):
        is_usual = fitting and USUAL[0] <= _best_coefficient(curve, diameter) * WATTS[fitting] <= USUAL[1]
        if rated_power or not is_usual:
            return _from_normalised(curve, diameter, rated_power, source)
        curve = curve.warning(
            f"{source} peaks at {curve.rated_power:g}, which is taken as {fitting}. If the power is normalised, give "
            "the turbine's rated_power; if not, state the unit in the heading."
        )
    if not fitting:
        raise InputError(
            f"{source} reaches a power of {curve.rated_power:g}, which in W, kW or MW does not suit a rotor of "
            f"{diameter:g} m. Check the curve and the turbine's diameter."
        )
    if unit and unit != fitting:
        curve = curve.warning(f"{source} should be in {unit}, but only {fitting} suits the rotor, and is taken.")
    curve = replace(curve, powers=WATTS[fitting] * curve.powers)
    return _with_betz_checked(curve, diameter, source).noting(f"power in {fitting}")


def thrust_as_coefficient(curve: Curve, unit: str, diameter: float, source: str) -> Curve:
    """The power is in watts by now. `unit` is one of those above, or blank if the file does not say."""
    if np.isnan(curve.thrusts).all():
        return curve.noting("no thrust")
    forces = wind_force(curve.speeds, diameter, curve.density)
    over_forces = np.divide(curve.thrusts, forces, out=np.zeros(len(forces)), where=forces > 0)
    if not unit and _grows_like_a_force(curve, diameter):
        largest = over_forces[curve.powers > 0].max()
        fitting = [name for name, newtons in NEWTONS.items() if 0.1 < largest * newtons <= MOST_THRUST_COEFFICIENT]
        unit = fitting[0] if fitting else "N"

    if unit in NEWTONS:
        curve = replace(curve, thrusts=NEWTONS[unit] * over_forces).noting(f"thrust in {unit}")
    elif unit == PER_CENT:
        curve = replace(curve, thrusts=curve.thrusts / 100).noting("thrust coefficient in per cent")
    else:
        curve = curve.noting("thrust as a coefficient")

    largest = curve.thrusts.max()
    if largest > MOST_THRUST_COEFFICIENT or (unit in (*NEWTONS, PER_CENT) and largest < 0.1):
        raise InputError(
            f"{source} has a thrust coefficient of {largest:.3g} at {curve.speeds[curve.thrusts.argmax()]:g} m/s, its "
            "largest. A rotor's is near 1, and at most 2. Check the diameter, and state the unit in the heading, as "
            "in `thrust (kN)` or `Ct (%)`."
        )
    return curve


def within_rating(curve: Curve, rated_power: str, source: str) -> Curve:
    """The curve is in watts. The rating is in whichever unit brings it nearest to that."""
    if not (rating := _rating(rated_power)):
        return curve
    watts = min((rating * each for each in WATTS.values()), key=lambda watts: abs(np.log(watts / curve.rated_power)))
    misfit = f"{source} reaches {curve.rated_power / 1e3:,.5g} kW, but the turbine's rated_power is {watts / 1e3:,.5g}"
    if watts > (1 + SAME_RATING) * curve.rated_power and not curve.mode:  # a mode may well be derated
        return curve.warning(f"{misfit}. Check that the curve is this turbine's.")
    if watts < (1 - SAME_RATING) * curve.rated_power:
        return replace(curve, powers=np.minimum(curve.powers, watts)).warning(f"{misfit}. The power is held to that.")
    return curve


def _rating(rated_power: str) -> float | None:
    written = re.fullmatch(r"(\d+(?:[.,]\d+)?(?:e\+?\d)?) ?(?:[km]?w)?", rated_power.lower())
    return float(written[1].replace(",", ".")) if written else None


def _power_coefficients(curve: Curve, diameter: float) -> Array:
    wind_powers = wind_force(curve.speeds, diameter, curve.density) * curve.speeds
    return np.divide(curve.powers, wind_powers, out=np.zeros(len(wind_powers)), where=wind_powers > 0)


def _best_coefficient(curve: Curve, diameter: float) -> float:
    return float(_power_coefficients(curve, diameter).max())


def _fitting_unit(curve: Curve, diameter: float) -> str:
    best = _best_coefficient(curve, diameter)
    return next((name for name, watts in WATTS.items() if POSSIBLE[0] < best * watts <= POSSIBLE[1]), "")


def _with_betz_checked(curve: Curve, diameter: float, source: str) -> Curve:
    best = _best_coefficient(curve, diameter)
    if USUAL[0] / 2 <= best <= USUAL[1]:
        return curve
    return curve.warning(
        f"{source} gives a rotor of {diameter:g} m a best power coefficient of {best:.2f}, where 0.4 to 0.5 is usual. "
        "Check the curve and the diameter."
    )


def _peaks_like_a_share(curve: Curve) -> bool:
    return bool(np.isclose(curve.rated_power, [1, 100], rtol=0.02).any())


def _falls_like_a_coefficient(curve: Curve) -> bool:
    """Storm control lowers a power too, but only in a gale."""
    in_strong_wind = np.interp(min(18, curve.speeds[curve.powers > 0][-1]), curve.speeds, curve.powers)
    peak_speed = curve.speeds[curve.powers.argmax()]
    return bool(curve.rated_power <= USUAL[1] and peak_speed < 11 and in_strong_wind < curve.rated_power / 2)


def _grows_like_a_force(curve: Curve, diameter: float) -> bool:
    """While a rotor is near its best, its thrust coefficient is nearly constant and its thrust goes as U^2."""
    coefficients = _power_coefficients(curve, diameter)
    near_best = (coefficients > 0.7 * coefficients.max()) & (curve.thrusts > 0)
    if near_best.sum() < 2:
        return False
    exponent, _ = np.polyfit(np.log(curve.speeds[near_best]), np.log(curve.thrusts[near_best]), 1)
    return bool(exponent > 1)


def _from_power_coefficients(curve: Curve, scale: float, diameter: float, source: str) -> Curve:
    coefficients = scale * curve.powers
    if not POSSIBLE[0] < coefficients.max() <= POSSIBLE[1]:
        raise InputError(
            f"{source} has a best power coefficient of {coefficients.max():g}, where 0.4 to 0.5 is usual. "
            "If it is in per cent, write `Cp (%)`."
        )
    powers = coefficients * wind_force(curve.speeds, diameter, curve.density) * curve.speeds
    curve = _with_betz_checked(replace(curve, powers=powers), diameter, source)
    return curve.noting(f"power from its coefficient, for a rotor of {diameter:g} m")


def _from_normalised(curve: Curve, diameter: float, rated_power: str, source: str) -> Curve:
    rating = _rating(rated_power)
    if not rating:
        given = f"'{rated_power}' is not a power" if rated_power else "the rated power is needed"
        raise InputError(
            f"{source} has a power that is normalised: it peaks at {curve.rated_power:g}, and {given}. Give the "
            "turbine a rated_power in kW; or, if it is not normalised, state the unit, as in `power (MW)`."
        )
    full_scale = 100 if curve.rated_power > 10 else 1
    scaled = replace(curve, powers=curve.powers / full_scale * rating)
    unit = _fitting_unit(scaled, diameter)
    if not unit:
        raise InputError(
            f"{source} is normalised, and a rated_power of {rated_power} does not suit a rotor of {diameter:g} m. "
            "Check them both."
        )
    curve = _with_betz_checked(replace(curve, powers=WATTS[unit] * scaled.powers), diameter, source)
    return curve.noting(f"power as a share of {rating:g} {unit}")
