"""What a folder holds is the answer only if it is of this case and this model, and a failed run leaves it alone."""

import json
import signal

import numpy as np
import oroshi
import pytest
from oroshi.errors import Interrupted
from oroshi.runs.execution import Progress

TURBINE = {"name": "A", "x": 0, "y": 0, "hub_height": 30, "diameter": 30, "thrust_coefficient": 0.7}
FARM = {
    "terrain": {"shape": "flat"},
    "area": {"centre": [50, 0], "size": [200, 90]},
    "grid": {"spacing": 30, "first_cell": 5, "vertical_growth": 1.5, "rotor_cells": 3, "surroundings": 120, "top": 200},
    "wind": {"direction": 270, "speed": 8, "height": 30},
    "turbines": [TURBINE],
    "output": {"heights": [30]},
}


class Stages(Progress):
    def __init__(self, failing=None):
        self.names = []
        self.failing = failing

    def stage(self, name):
        self.names.append(name)
        if name == self.failing:
            raise MemoryError


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.slow
def test_a_failed_second_run_leaves_the_flow_without_turbines_and_can_be_resumed(tmp_path):
    oroshi.run(oroshi.load_case(FARM), tmp_path)
    before = contents(tmp_path)
    closer = oroshi.load_case(FARM, {"solver.tolerance": 1e-4})
    with pytest.raises(MemoryError):
        oroshi.run(closer, tmp_path, progress=Stages(failing="With the turbines"))
    assert before.items() <= contents(tmp_path).items()

    stages = Stages()
    assert oroshi.run(closer, tmp_path, resume=True, progress=stages).converged
    assert "Without the turbines" not in stages.names
    assert contents(tmp_path).keys() == before.keys()
    assert oroshi.open_result(tmp_path / "without_turbines").summary["case"]["solver"]["tolerance"] == 1e-4


@pytest.mark.slow
def test_another_models_field_is_a_start_but_not_the_answer(tmp_path, monkeypatch):
    case = oroshi.load_case(FARM)
    oroshi.run(case, tmp_path)
    monkeypatch.setattr("oroshi.results.fingerprint.model_digest", lambda: "another")
    oroshi.run(case, tmp_path, resume=True)
    assert json.loads((tmp_path / "without_turbines/summary.json").read_text("utf-8"))["earlier_iterations"] > 0


def test_an_inflow_table_may_not_change_its_turbulence(small_hill, tmp_path):
    def case(tke):
        (tmp_path / "inflow.csv").write_text(f"height,speed,tke\n10,8,{tke}\n100,12,{tke}\n")
        wind = {"direction": 270, "table": tmp_path / "inflow.csv"}
        return small_hill(wind=wind, grid__spacing=40, solver__max_iterations=7)

    oroshi.run(case(1.5), tmp_path / "out")
    with pytest.raises(oroshi.InputError, match="has changed what the solver is given: its inflow"):
        oroshi.run(case(3), tmp_path / "out", resume=True)


@pytest.mark.slow
def test_a_nest_is_not_resumed_once_its_parent_has_changed(small_hill, tmp_path):
    def nest(**options):
        turbine = TURBINE | {"x": -60}
        keys = {"area__size": 200, "grid__spacing": 20, "grid__rotor_cells": 3, "grid__surroundings": 150}
        case = small_hill(
            wind={"parent": tmp_path / "parent"}, turbines=[turbine], probes=[], output__formats=[], **keys
        )
        return oroshi.run(case, tmp_path / "nest", **options)

    oroshi.run(small_hill(grid__spacing=40, output__formats=[]), tmp_path / "parent")
    nest()
    oroshi.run(small_hill(grid__spacing=40, wind__speed=6, output__formats=[]), tmp_path / "parent")
    with pytest.raises(oroshi.InputError, match="Cannot resume"):
        nest(resume=True)


@pytest.mark.slow
def test_a_march_is_not_resumed_with_other_heights(small_hill, tmp_path):
    class Stop(Progress):
        def time_step(self, number, steps):
            if number == 3:
                signal.raise_signal(signal.SIGTERM)

    keys = {"grid__spacing": 40, "turbulence": "des", "unsteady": {"time_step": 2, "spin_up": 2, "duration": 20}}
    with pytest.raises(Interrupted):
        oroshi.run(small_hill(output__heights=[30], **keys), tmp_path, progress=Stop())
    with pytest.raises(oroshi.InputError, match=r"output\.heights is \[50"):
        oroshi.run(small_hill(output__heights=[50], **keys), tmp_path, resume=True)


def test_nothing_that_oroshi_did_not_write_is_touched(small_hill, tmp_path):
    case = small_hill(grid__spacing=40, output__formats=[])
    (tmp_path / ".partial-notes").mkdir()
    (tmp_path / ".partial-notes/mine.txt").write_text("mine")
    np.savez(tmp_path / "march_checkpoint.npz", mine=[1])
    np.savez(tmp_path / "checkpoint.npz", mine=[1])
    before = contents(tmp_path)
    with pytest.raises(oroshi.InputError, match=r"checkpoint\.npz"):
        oroshi.run(case, tmp_path)
    assert contents(tmp_path) == before

    (tmp_path / "checkpoint.npz").unlink()
    del before["checkpoint.npz"]
    oroshi.run(case, tmp_path)
    assert before.items() <= contents(tmp_path).items()


def test_a_run_chooses_its_files(small_hill, tmp_path):
    oroshi.run(small_hill(grid__spacing=40, output__formats=["vts"]), tmp_path)
    assert set(contents(tmp_path)) == {"summary.json", "flow.nc", "probes.csv", "flow.vts"}
    oroshi.run(small_hill(grid__spacing=40, output__formats=[]), tmp_path)
    assert set(contents(tmp_path)) == {"summary.json", "flow.nc", "probes.csv"}


def test_a_probe_beyond_the_area_is_watched_or_else_warned_of(small_hill, command, tmp_path):
    (tmp_path / "far.csv").write_text("name,x,y,height\nfar,300,0,20\n", "utf-8")
    for probes, is_watched in ([], False), (tmp_path / "far.csv", True):
        oroshi.run(small_hill(grid__spacing=40, probes=probes, output__formats=[]), tmp_path / "run")
        assert ("watched only the area" in command("probe", "run", "far.csv").stderr) != is_watched
