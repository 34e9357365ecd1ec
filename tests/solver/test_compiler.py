import configparser
import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import oroshi
import pytest
from oroshi.runs.prepare import prepare
from oroshi.solver.kernels.compiler import KERNEL_OPTIONS, NEWEST_NUMBA, OLDEST_NUMBA, keep_in, require_tested_numba
from oroshi.solver.solution import Controls
from oroshi.solver.steady.solve import solve

ROOT = Path(oroshi.__file__).parent


@pytest.mark.parametrize("version", ["0.60.0", f"0.{NEWEST_NUMBA[1] + 1}.0rc1", "1.0"])
def test_an_untested_numba_is_refused_with_the_remedy(version):
    with pytest.raises(oroshi.OroshiError, match=f"numba {version} is installed.*pip install"):
        require_tested_numba(version)


def test_the_package_asks_for_the_tested_range():
    setup = configparser.ConfigParser()
    setup.read(ROOT / "setup.cfg", encoding="utf-8")
    assert f"numba>=0.{OLDEST_NUMBA[1]},<0.{NEWEST_NUMBA[1] + 1}" in setup["options"]["install_requires"].split()


@pytest.mark.parametrize("closure", ["standard", "shih", "fp"])
def test_double_precision_is_double_throughout(small_hill, closure):
    problem = prepare(small_hill(turbulence=closure, grid__spacing=40)).problem
    solution = solve(problem, Controls(tolerance=1e-12, dtype=np.float64))
    assert solution.converged
    assert max(solution.history[-1]) < 1e-10


def test_a_kernel_is_cached_for_each_precision_and_a_damaged_file_is_compiled_anew(tmp_path):
    def doubled(dtype):
        def double(values):
            values[0] *= 2.0

        kernel = numba.njit(double, **KERNEL_OPTIONS)
        keep_in(tmp_path / "cache", kernel)
        values = np.ones(1, dtype)
        kernel(values)
        return values[0], bool(kernel._cache_hits)

    assert [doubled(dtype) for dtype in ("f4", "f8", "f4", "f8")] == [(2, False), (2, False), (2, True), (2, True)]
    for file in (tmp_path / "cache").iterdir():
        file.write_bytes(file.read_bytes()[:100])
    assert [doubled("f4"), doubled("f4")] == [(2, False), (2, True)]


@pytest.mark.slow
def test_a_second_process_fills_an_empty_cache(tmp_path):
    program = (
        "from oroshi.solver.steady.warm_up import are_compiled, compile_ahead;"
        "print(are_compiled(True), compile_ahead('float32', True).wait(), are_compiled(True))"
    )
    environment = os.environ | {"OROSHI_CACHE": str(tmp_path)}
    assert subprocess.check_output([sys.executable, "-c", program], env=environment).split() == [
        b"False",
        b"0",
        b"True",
    ]
