"""Keeping the BLAS and OpenMP to one thread. Their idle threads would spin on the solver's cores, or other ranks'."""

import os

# Each library reads its variable once, as it loads.
ONE_THREAD = dict.fromkeys(
    ["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)


def prefer_one_thread() -> None:
    """Ask for one thread for libraries that are yet to load, unless the user has set their variables."""
    for variable, value in ONE_THREAD.items():
        os.environ.setdefault(variable, value)


def insist_on_one_thread() -> None:
    """Set one thread for all libraries, even those that have loaded.

    A cluster's modules often set the variables to a whole machine's cores.
    """
    from threadpoolctl import threadpool_limits

    os.environ.update(ONE_THREAD)
    threadpool_limits(1)
