"""Turbulence closures, by the name that a case gives."""

from .base import Closure
from .shih import Shih
from .standard import Standard

CLOSURES: dict[str, Closure] = {"standard": Standard(), "shih": Shih()}

__all__ = ["CLOSURES", "Closure"]
