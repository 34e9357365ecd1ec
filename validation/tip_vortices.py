"""The tip vortices of the NREL 5 MW rotor, as actuator lines: their pitch, and where they break down.

The wind is uniform and has no eddies, and the ground is slippery. Only the tower and the nacelle disturb the helices.
"""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ..arrays import Array
from ..mesh.grid import Grid, midpoints
from ..solver.transient.fractional_step import FractionalStep
from ..solver.transient.vortices import q_criterion
from .harness import Harness
from .isosurface import isosurface_picture
from .nrel_rotor import DIAMETER, WIND, nrel_machine
from .rotor_box import BoxSize, RotorInABox
from .scores import Table, Tables, across, all_within

HUB_HEIGHT = 90.0
CELLS = 64  # across the rotor
SPIN_UP = 4.0  # diameters that the wind travels
TURNS = 4  # that are recorded
SAMPLES_IN_A_TURN = 24
BLADES = 3
SHOWN_Q = 4.0  # in (U / D)^2

# In diameters from the hub.
BOX = BoxSize(upwind=5, downwind=10, aside=5, below=HUB_HEIGHT / DIAMETER, above=5)
FINE_WAKE = 2.5
FINE_ASIDE = 0.68
EDGE = 0.45, 0.68  # of the wake, from its axis
NEAR_WAKE = 0.25, 1.25  # where the pitch is measured


class Setup(NamedTuple):
    figure: str
    rotor_speed: float  # rpm


# At its design point the vortices are only six cells apart. A slower rotor sheds them further apart.
SETUPS = Setup("tip_vortices", 9.155), Setup("tip_vortices_slow", 6.0)


class WakeEdge(NamedTuple):
    """What the radial velocity does on one side of the wake, at each of the `distances` behind the rotor."""

    distances: Array
    amplitude: Array  # at the frequency of the blades' passing, over the wind
    share: Array  # of its variance that is at that frequency
    pitch: float

    @classmethod
    def of(cls, radial: Array, distances: Array) -> "WakeEdge":
        """From [time, along, across the edge]. A row of vortices is a wave, whose length is their pitch."""
        passing = 2 * np.fft.rfft(radial, axis=0)[BLADES * TURNS] / len(radial)
        share = np.sum(abs(passing) ** 2 / 2, axis=1) / radial.var(axis=0).sum(axis=1)
        lags = np.angle(np.sum(passing[:-1] * passing[1:].conj(), axis=1))
        is_near = _between(midpoints(distances), *NEAR_WAKE)
        pitch = 2 * np.pi * np.diff(distances)[is_near].sum() / lags[is_near].sum()
        return cls(distances, abs(passing).max(axis=1) / WIND, share, pitch)

    @property
    def breakdown(self) -> float:
        """Where other motions first outweigh the row of vortices."""
        return float(self.distances[(self.distances > NEAR_WAKE[0]) & (self.share < 0.5)].min(initial=np.inf))


def validate(harness: Harness) -> Tables:
    return {f"At {setup.rotor_speed:g} rpm": _scores(harness, setup) for setup in SETUPS}


def _scores(harness: Harness, setup: Setup) -> Table:
    machine = nrel_machine(harness, rotor_speed=setup.rotor_speed)
    box = RotorInABox(machine, WIND, CELLS, BOX, FINE_WAKE, FINE_ASIDE)
    march = box.as_lines(SPIN_UP)
    if not box.as_a_disk.converged:
        harness.unconverged.append("The start")
    tip_speed = box.machine.tip_speed(WIND)
    edges = _recorded_edges(march, turn=np.pi * DIAMETER / tip_speed)
    harness.save(_draw(march.flow.grid, q_criterion(march.flow), march.flow.state()["u"], edges), setup.figure)

    induction = (1 - np.sqrt(1 - box.disk_coefficients().thrust)) / 2
    theory = np.pi * (1 - induction) * WIND / (BLADES * tip_speed)
    pitches = np.array([edge.pitch for edge in edges.values()])
    ripples = [edge.amplitude[_between(edge.distances, *NEAR_WAKE)].min() for edge in edges.values()]
    breakdowns = [f"{edge.breakdown:.2f}".replace("inf", f"beyond {FINE_WAKE:g}") for edge in edges.values()]
    return {
        "Pitch (D)": across(edges, pitches, ".4f"),
        f"Against theory's {theory:.4f}": all_within(edges, pitches / theory - 1, 0.1),
        "Least amplitude of the radial velocity, over the wind": across(edges, ripples, ".3f"),
        "They break down at (D)": across(edges, breakdowns, "s"),
    }


def _recorded_edges(march: FractionalStep, turn: float) -> dict[str, WakeEdge]:
    x, y, z = _in_diameters(march.flow.grid)
    behind = _between(x, 0, FINE_WAKE)
    _, v, w = (march.flow.state()[name] for name in "uvw")
    samples: dict[str, list[Array]] = {"top": [], "left": [], "right": []}
    for _ in range(TURNS * SAMPLES_IN_A_TURN):
        march.advance(turn / SAMPLES_IN_A_TURN)
        samples["top"].append(w[behind, abs(y).argmin()][:, _between(z, *EDGE)])
        samples["left"].append(v[behind, :, abs(z).argmin()][:, _between(y, *EDGE)])
        samples["right"].append(v[behind, :, abs(z).argmin()][:, _between(-y, *EDGE)])
    return {side: WakeEdge.of(np.array(radial), x[behind]) for side, radial in samples.items()}


def _in_diameters(grid: Grid) -> tuple[Array, Array, Array]:
    """The cells' places, from the hub."""
    x, y, z = (midpoints(nodes) / DIAMETER for nodes in (grid.along, grid.across, grid.levels - HUB_HEIGHT))
    return x, y, z


def _between(values: Array, least: float, most: float) -> Array:
    return (values >= least) & (values <= most)


def _draw(grid: Grid, q: Array, u: Array, edges: dict[str, WakeEdge]) -> Figure:
    x, y, z = _in_diameters(grid)
    q = q * (DIAMETER / WIND) ** 2
    span = -0.3, FINE_WAKE
    figure = Figure((11, 10.5), layout="constrained")
    surface, section, shares = figure.subplots(3, 1, height_ratios=[1.6, 1.5, 0.7])

    limits = [span, (-FINE_ASIDE, FINE_ASIDE), (-FINE_ASIDE, FINE_ASIDE)]
    surface.imshow(isosurface_picture((x, y, z), limits, q - SHOWN_Q, colours=u / WIND - 0.2))
    surface.set_title(f"Q = {SHOWN_Q:g} (U/D)², coloured by the speed")
    surface.set_axis_off()

    middle = q[:, abs(y).argmin()].T
    image = section.pcolormesh(x, z, middle, cmap="magma_r", vmin=0, vmax=10 * SHOWN_Q, shading="gouraud")
    section.set(xlim=span, ylim=(-0.72, 0.72), ylabel="Diameters above the hub")
    figure.colorbar(image, label="Q on the middle plane, in (U/D)²", extend="both", pad=0.01)

    for side, edge in edges.items():
        shares.plot(edge.distances, edge.share, label=side)
    shares.set(xlim=span, ylim=(0, 1.05), xlabel="Diameters downwind", ylabel="Share of the variance\nin the helices")
    shares.grid(alpha=0.3)
    shares.legend()
    return figure
