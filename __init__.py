"""Oroshi: an open wind solver for steep terrain.

>>> result = oroshi.run(oroshi.load_case("hill"))
>>> result.sample(x=0, y=0, height=10)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .cases.load import load_case
    from .cases.schema import Case
    from .errors import InputError, OroshiError
    from .results.folder import open_result
    from .results.result import Result
    from .runs.export import export
    from .runs.run import run
    from .runs.study import study
    from .siting.assessment import assess_site
    from .siting.check import check
    from .turbulence.generator.synthetic_wind import generate_turbulence
    from .turbulence.lidar.virtual import Lidar
    from .turbulence.modes.decomposition import Snapshots
    from .turbulence.records.analysis import analyse_record
    from .version import VERSION as __version__

__all__ = [
    "Case",
    "InputError",
    "Lidar",
    "OroshiError",
    "Result",
    "Snapshots",
    "__version__",
    "analyse_record",
    "assess_site",
    "check",
    "export",
    "generate_turbulence",
    "load_case",
    "open_result",
    "run",
    "study",
]

# The module of each name. It is imported on first use, so that the command line starts at once.
_MODULES = {
    "Case": "cases.schema",
    "InputError": "errors",
    "Lidar": "turbulence.lidar.virtual",
    "OroshiError": "errors",
    "Result": "results.result",
    "Snapshots": "turbulence.modes.decomposition",
    "analyse_record": "turbulence.records.analysis",
    "assess_site": "siting.assessment",
    "check": "siting.check",
    "export": "runs.export",
    "generate_turbulence": "turbulence.generator.synthetic_wind",
    "load_case": "cases.load",
    "open_result": "results.folder",
    "run": "runs.run",
    "study": "runs.study",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module(".version", __name__).VERSION
    if name in _MODULES:
        module = import_module(f".{_MODULES[name]}", __name__)
        return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
