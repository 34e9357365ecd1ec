"""Oroshi: an open wind solver for steep terrain.

>>> result = oroshi.run(oroshi.load_case("hill"))
>>> result.sample(x=0, y=0, height=10)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .cases.loading import load_case
    from .cases.running import run
    from .cases.schema import Case
    from .common.errors import InputError, OroshiError
    from .common.version import VERSION as __version__
    from .results.folder import open_result
    from .results.result import Result
    from .siting.assessing import assess_site
    from .wakes.modes import Snapshots

__all__ = [
    "Case",
    "InputError",
    "OroshiError",
    "Result",
    "Snapshots",
    "__version__",
    "assess_site",
    "load_case",
    "open_result",
    "run",
]

# Imported on first use, so that the command line starts at once.
_HOMES = {
    "Case": "cases.schema",
    "InputError": "common.errors",
    "OroshiError": "common.errors",
    "Result": "results.result",
    "Snapshots": "wakes.modes",
    "assess_site": "siting.assessing",
    "load_case": "cases.loading",
    "open_result": "results.folder",
    "run": "cases.running",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module(".common.version", __name__).VERSION
    if name in _HOMES:
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
