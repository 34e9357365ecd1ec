"""How kernels are compiled, cached and threaded. Every numba setting is here.

@inline     a helper that is compiled into the kernels that call it
@cellwise   f(c, ...) for one cell; call it as f(box, ...) to run it on a box and sum what it returns
@boxwise    f(box, ...) with its own loops

Two rules hold in all three. A float literal is single precision, so it never widens a float32 expression. And an
array that a kernel writes must not overlap another argument: that promise is what lets the loops vectorise.
"""

import hashlib
import inspect
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core import ir
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.untyped_passes import IRProcessing

from .threads import Box, in_slabs

F = TypeVar("F", bound=Callable[..., Any])

_ROOT = Path(__file__).parents[1]
# Numba notices an edit only in a kernel's own file. Helpers and constants that other files use live in these.
_SHARED_SOURCES = "mesh/metrics.py", "solver/constants.py", "solver/jit.py", "solver/stencils.py", "solver/tensors.py"


@register_pass(mutates_CFG=False, analysis_only=False)
class _SinglePrecisionLiterals(FunctionPass):
    _name = "oroshi_single_precision_literals"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for assignment in block.find_insts(ir.Assign):
                source = assignment.value
                if isinstance(source, ir.Const | ir.Global) and type(source.value) is float:
                    source.value = np.float32(source.value)
        return True


class _Compiler(CompilerBase):
    def define_pipelines(self) -> list[Any]:
        self.state.flags.noalias = True
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.add_pass_after(_SinglePrecisionLiterals, IRProcessing)
        pipeline.finalize()
        return [pipeline]


# NaN keeps its meaning, so that divergence is seen. Only the loops may reorder sums: in a long formula that would keep
# more terms alive than there are registers.
_FAST = {"contract", "arcp", "nsz"}
_OPTIONS: dict[str, Any] = {
    "pipeline_class": _Compiler,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,  # kernels allocate nothing, so they need no reference counts
}


def inline(function: F) -> F:
    return cast(F, numba.njit(function, fastmath=_FAST, forceinline=True, no_cpython_wrapper=True, **_OPTIONS))


def boxwise(function: F) -> F:
    return cast(F, _compile(function, Path(inspect.getfile(function))))


def cellwise(function: Callable[..., Any]) -> Callable[..., float]:
    # A copy of the loop with its own globals and name: numba cannot cache a closure over a compiled function.
    loop = FunctionType(_loop.__code__, {**globals(), "_body": inline(function)}, function.__name__)
    loop.__qualname__ = function.__qualname__
    compiled = _compile(loop, Path(inspect.getfile(function)))

    def launch(box: Box, *args: Any) -> float:
        return sum(in_slabs(compiled, box, *args))

    launch.__doc__ = function.__doc__
    launch.compiled = compiled  # type: ignore[attr-defined]
    return launch


_body: Any = None


@inline
def _number(value: float | None) -> float:
    if value is None:
        return 0.0
    return value


def _loop(box: Box, *args: Any) -> float:
    total = np.float64(0)
    for i in range(box.i0, box.i1):
        for k in range(box.k0, box.k1):
            row = 0.0
            for j in range(box.j0, box.j1):
                row += _number(_body((np.uintp(i), np.uintp(k), np.uintp(j)), *args))
            total += row
    return total


def _compile(function: Callable[..., Any], source: Path) -> Any:
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_cache_folder(source))
    try:
        return numba.njit(function, fastmath=_FAST | {"reassoc"}, cache=True, nogil=True, **_OPTIONS)
    finally:
        numba.config.CACHE_DIR = previous


@cache
def _cache_folder(source: Path) -> Path:
    """A folder named after the sources, outside the installation, which may be read-only."""
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in (source, *(_ROOT / s for s in _SHARED_SOURCES))))
    return _cache_root() / f"{source.stem}-{digest.hexdigest()[:16]}"


@cache
def _cache_root() -> Path:
    root = Path(os.environ.get("OROSHI_CACHE") or platformdirs.user_cache_dir("oroshi"))
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="oroshi-"))
    return root
