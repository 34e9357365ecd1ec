"""One iteration of SIMPLEC (Van Doormaal and Raithby 1984)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from .flow import Flow, Problem
from .momentum import Momentum
from .pressure import Pressure
from .turbulence import Turbulence
from .workspace import Workspace
from .tuning import T


class Simple:
    def __init__(self, problem: Problem, dtype: DTypeLike = np.float32) -> None:
        self.flow = flow = Flow(problem, dtype)
        work = Workspace(flow.block)
        self.momentum = Momentum(flow, work)
        self.pressure = Pressure(flow, work, self.momentum.response, problem.grid)
        self.turbulence = Turbulence(flow, work)
        flow.refresh_velocity()
        self.momentum.response.smooth.fill(1)
        self.pressure.interpolate_fluxes()
        self.pressure.project(1e-3, 20)
        flow.p.fill(0)
        flow.closure.respond(flow, 0.0)

    def iterate(self):
        flow = self.flow
        momentum = self.momentum.predict(T.courant)
        self.pressure.interpolate_fluxes()
        mass = self.pressure.project(T.ptol, T.pmax)
        flow.closure.respond(flow, T.cmu)
        k, e = self.turbulence.advance(T.kcourant)
        return momentum, mass, k, e
