"""Timing whole processes."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

from oroshi.cases.schema import Case


def process_seconds(*arguments: str, **environment: str) -> float:
    began = perf_counter()
    subprocess.run([sys.executable, *arguments], env=os.environ | environment, check=True, capture_output=True)
    return perf_counter() - began


def run_seconds(case: Case) -> tuple[float, float]:
    """Of `oroshi run` on one thread, and of the solve within it."""
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "case.yaml")).write_text(case.model_dump_json(exclude_unset=True))
        whole = process_seconds("-m", "oroshi", "run", str(file), "-o", f"{folder}/out", "--threads", "1")
        return whole, json.loads(Path(folder, "out", "summary.json").read_text())["solve_seconds"]
