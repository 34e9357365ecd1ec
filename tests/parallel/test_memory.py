"""The limits on memory that a job has. The control groups' files are made up, in the layout that Linux documents."""

import psutil
import pytest
from oroshi.parallel import machine

GB = 2**30
STEP = "system.slice/slurmstepd.scope/job_7/step_0"
LAYOUTS = {
    "Slurm, version 2": (
        f"0::/{STEP}/user/task_0",
        {f"{STEP}/user/task_0/memory.max": "max", f"{STEP}/memory.max": 3 * GB},
    ),
    "Slurm, version 1": (
        "5:cpu,cpuacct:/\n4:memory:/slurm/uid_1/job_7/step_0",
        {
            "memory/slurm/uid_1/job_7/step_0/memory.limit_in_bytes": 2**63 - 4096,
            "memory/slurm/uid_1/job_7/memory.limit_in_bytes": 3 * GB,
        },
    ),
    "A container, version 2": ("0::/", {"memory.max": 3 * GB}),
    "A container, version 1": ("4:memory:/docker/0123", {"memory/memory.limit_in_bytes": 3 * GB}),
}


@pytest.fixture(autouse=True)
def large_machine(monkeypatch, tmp_path):
    memory = psutil.virtual_memory()._replace(available=100 * GB)
    taken = psutil.Process().memory_info()._replace(rss=GB // 4)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: memory)
    monkeypatch.setattr(psutil.Process, "memory_info", lambda _: taken)
    monkeypatch.setattr(machine, "GROUPS", tmp_path)
    monkeypatch.setattr(machine, "OWN_GROUPS", tmp_path / "own")
    for name in "MEM_PER_NODE", "MEM_PER_CPU":
        monkeypatch.delenv(f"SLURM_{name}", raising=False)


@pytest.mark.parametrize(("own", "files"), LAYOUTS.values(), ids=LAYOUTS)
def test_a_limit_is_found_at_any_depth_and_is_shared_by_the_ranks(tmp_path, own, files):
    for name, content in (files | {"own": own}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n", "ascii")
    assert machine.usable_memory(4) == 2 * GB


@pytest.mark.parametrize(
    ("variables", "free"),
    [({"MEM_PER_NODE": 3072}, 2), ({"MEM_PER_CPU": 1024, "CPUS_ON_NODE": 4}, 3), ({"MEM_PER_NODE": 0}, 100), ({}, 100)],
)
def test_slurms_own_word_counts_where_no_group_enforces_it(monkeypatch, variables, free):
    for name, value in variables.items():
        monkeypatch.setenv(f"SLURM_{name}", str(value))
    assert machine.usable_memory(4) == free * GB
