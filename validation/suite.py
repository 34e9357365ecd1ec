"""The list of validations, and the loop that runs them and tabulates their scores."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, suggestion
from ..files.writing import require_writable, staged
from . import (
    askervein,
    blockage,
    bolund,
    butte,
    butte_masts,
    cliff,
    coarse,
    directions,
    disk,
    domain,
    eddies,
    farms,
    flat,
    forest,
    grid,
    layer,
    lidar,
    long_term,
    mie,
    nest,
    nibe,
    nrel_rotor,
    ntnu,
    openfoam,
    perdigao,
    production,
    real_air,
    ridge,
    roughness,
    rows,
    shear,
    sheltered,
    steep,
    stopping,
    sweep,
    taylor_green,
    tip_vortices,
    towie,
    tunnel_hill,
    turbulence,
    unsteady,
    waves,
    yaw,
    yaw_lines,
)
from .harness import Harness
from .scores import Score, Tables, as_markdown, listing, misses


class Validation(NamedTuple):
    run: Callable[[Harness], Tables]
    data_files: Sequence[str] = ()
    is_long: bool = False  # if so, it runs only when it is named


BOLUND = bolund.DEM, *bolund.MASTS.values()
VALIDATIONS = {
    "flat": Validation(flat.validate),
    "coarse": Validation(coarse.validate, coarse.FILES),
    "openfoam": Validation(openfoam.validate, [openfoam.DATA]),
    "hill": Validation(tunnel_hill.validate, [tunnel_hill.INFLOW]),
    "ridge": Validation(ridge.validate, ridge.FILES),
    "cliff": Validation(cliff.validate),
    "askervein": Validation(askervein.validate, askervein.FILES),
    "bolund": Validation(bolund.validate, BOLUND),
    "perdigao": Validation(perdigao.validate, perdigao.FILES),
    "butte": Validation(butte.validate, butte.FILES),
    "butte_masts": Validation(butte_masts.validate, butte_masts.FILES),
    "towie": Validation(towie.validate, towie.FILES),
    "roughness": Validation(roughness.validate),
    "forest": Validation(forest.validate, [forest.STANDS, forest.CANOPY_PROFILES, forest.LEAVES, forest.RYNINGSNAS]),
    "layer": Validation(layer.validate, [layer.LEIPZIG, layer.LES, forest.RYNINGSNAS]),
    "air": Validation(real_air.validate, [*perdigao.FILES, *askervein.FILES, *butte.FILES, *BOLUND]),
    "waves": Validation(waves.validate),
    "shear": Validation(shear.validate, [mast.file for mast in shear.MASTS.values()]),
    "nest": Validation(nest.validate, [sweep.BUTTE, askervein.DEM]),
    "sheltered": Validation(sheltered.validate),
    "directions": Validation(directions.validate, is_long=True),
    "long_term": Validation(long_term.validate, long_term.FILES),
    "production": Validation(production.validate, production.FILES),
    "disk": Validation(disk.validate),
    "nibe": Validation(nibe.validate, [*nibe.MEASURED.values(), *nibe.ELLIPSYS.values()]),
    "mie": Validation(mie.validate),
    "rows": Validation(rows.validate),
    "farms": Validation(farms.validate, farms.FILES),
    "blockage": Validation(blockage.validate),
    "unsteady": Validation(unsteady.validate),
    "yaw": Validation(yaw.validate),
    "turbulence": Validation(turbulence.validate),
    "lidar": Validation(lidar.validate),
    "domain": Validation(domain.validate, [sweep.BUTTE, askervein.DEM]),
    "grid": Validation(grid.validate, [butte.DEM, perdigao.DEM], is_long=True),
    "sweep": Validation(
        sweep.validate, [sweep.BUTTE, sweep.WHITE_MOUNTAINS, sweep.GEOGRAPHIC_DEM, askervein.DEM, bolund.DEM]
    ),
    "steep": Validation(steep.validate, [*steep.DEMS, *steep.UNSETTLED]),
    "stopping": Validation(stopping.validate, steep.DEMS, is_long=True),
    "taylor_green": Validation(taylor_green.validate, is_long=True),
    "eddies_flat": Validation(eddies.validate_flat, is_long=True),
    "eddies_ridges": Validation(eddies.validate_ridges, ridge.FILES, is_long=True),
    "eddies_hill": Validation(eddies.validate_hill, [tunnel_hill.INFLOW], is_long=True),
    "eddies_bolund": Validation(eddies.validate_bolund, BOLUND, is_long=True),
    "eddies_perdigao": Validation(eddies.validate_perdigao, perdigao.FILES, is_long=True),
    "nrel": Validation(nrel_rotor.validate, nrel_rotor.FILES, is_long=True),
    "ntnu": Validation(ntnu.validate, ntnu.FILES, is_long=True),
    "tip_vortices": Validation(tip_vortices.validate, nrel_rotor.FILES, is_long=True),
    "yaw_lines": Validation(yaw_lines.validate, is_long=True),
}


def validate(
    names: Sequence[str], data: Path | None, output: Path, profiles: Path | None, say: Callable[[str], None]
) -> Iterator[tuple[str, Tables]]:
    """Write each validation's figures and table of scores into `output`, and yield its name and its scores."""
    names = names or [name for name, validation in VALIDATIONS.items() if not validation.is_long]
    with tempfile.TemporaryDirectory() as scratch:
        harness = Harness(data.absolute() if data else None, output, Path(scratch), profiles, say, runs=output / "runs")
        _check_inputs(names, harness)
        require_writable(output)
        for name in names:
            yield name, _run(name, harness)


def _check_inputs(names: Sequence[str], harness: Harness) -> None:
    """Refuse unknown names, bad profiles and missing data before anything is solved."""
    for name in names:
        if name not in VALIDATIONS:
            raise InputError(f"There is no validation '{name}'. {suggestion(name, VALIDATIONS)}")
    if harness.profiles:
        tunnel_hill.read_profiles(harness.profiles)
    for name in names:
        for file in VALIDATIONS[name].data_files:
            harness.file(file)


def _run(name: str, harness: Harness) -> Tables:
    """Run one validation and write its table."""
    harness.say(f"Validating: {name}")
    harness.unconverged.clear()
    with staged(harness.output) as scratch:
        tables = VALIDATIONS[name].run(replace(harness, output=scratch))
        if harness.unconverged:
            failed = Score("; ".join(harness.unconverged), "none", False)
            tables["Convergence"] = listing({"Runs that did not converge": failed})
        text = as_markdown(tables) + "".join(f"\nMissed: {miss}.\n" for miss in misses(tables))
        (scratch / f"{name}.md").write_text(text, encoding="utf-8")
    harness.say(text)
    return tables
