"""The ranges of the numbers that the commands for wind in time take. Their Python calls have the same."""

from typing import Any, NamedTuple

from ..errors import InputError


class Limit(NamedTuple):
    least: float
    most: float
    numbers: int = 1  # that go together
    is_whole: bool = False


STRESS = Limit(-1e3, 1e3)
ANGLE = Limit(-360, 360)
LIMITS = {
    "speed": Limit(0.1, 150),
    "height": Limit(0.01, 1e4),
    "at": Limit(-1e8, 1e8, numbers=3),
    "sigma": Limit(1e-3, 50, numbers=3),
    "intensity": Limit(1e-3, 2),
    "length": Limit(0.01, 1e4, numbers=3),
    "uv": STRESS,
    "uw": STRESS,
    "vw": STRESS,
    "shear": Limit(-1, 1),
    "inflow_angle": Limit(-60, 60),
    "duration": Limit(0.01, 1e7),
    "seed": Limit(0, 2**62, is_whole=True),
    "grid": Limit(1, 4096, numbers=2, is_whole=True),
    "size": Limit(0.5, 1e4, numbers=2),
    "rate": Limit(0.01, 2000),
    # Of a record.
    "threshold": Limit(0.01, 50),
    "axis": ANGLE,
    "window_speed": Limit(0.1, 75),
    # Of a lidar.
    "lidar_height": Limit(5, 500),
    "cone": Limit(5, 45),
    "gate": Limit(0, 100),
    "pitch": Limit(0, 12),
    "roll": Limit(0, 12),
    "heave": Limit(0, 5),
    "period": Limit(1, 30),
    "heading": ANGLE,
    "bearing": ANGLE,
}


def require_within_limits(**values: Any) -> None:
    """Those that are None, or that have no limit, are passed over."""
    for name, value in values.items():
        if value is not None and name in LIMITS and not _is_within(value, limit := LIMITS[name]):
            kind = "whole number" if limit.is_whole else "number"
            wanted = f"a {kind}" if limit.numbers == 1 else f"{limit.numbers} {kind}s"
            raise InputError(f"{name} is {value!r}. Give {wanted} from {limit.least:g} to {limit.most:g}.")


def _is_within(value: Any, limit: Limit) -> bool:
    try:
        numbers = [value] if limit.numbers == 1 else list(value)
        is_of_its_kind = not limit.is_whole or all(hasattr(number, "__index__") for number in numbers)
        return len(numbers) == limit.numbers and is_of_its_kind and all(limit.least <= n <= limit.most for n in numbers)
    except (TypeError, ValueError):
        return False
