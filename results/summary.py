"""What a run's summary.json holds."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BaseModel, PlainSerializer, PlainValidator

from ..cases.schema import Case
from ..mesh.quality import Quality
from ..solver.solution import DriftVerdict, SamplingVerdict
from .fingerprint import Fingerprint

FORMAT_VERSION = 2  # of every stored kind
StoredCase = Annotated[
    Case,
    PlainValidator(lambda case: case if isinstance(case, Case) else Case.as_stored(case)),
    PlainSerializer(Case.as_json),
]


@dataclass(frozen=True)
class GridFacts(Quality):
    shape: tuple[int, int, int]


class LargestSwing(BaseModel):
    """Where a flow with no steady state moves most."""

    x: float
    y: float
    height: float
    rms: float
    relative_rms: float
    share_of_cells: float  # that swing by over the tolerance


class LayerProfile(BaseModel):
    height: list[float]
    speed: list[float]
    direction: list[float] | None


class FittedTable(LayerProfile):
    """`wind.table`, and the rms by which the layer misses it."""

    speed_error: float
    direction_error: float | None


class BoundaryLayer(BaseModel):
    """The undisturbed air."""

    geostrophic_speed: float
    geostrophic_direction: float
    friction_velocity: float
    mixing_length: float
    obukhov_length: float | None
    depth: int
    profile: LayerProfile
    table: FittedTable | None = None


class SpreadChange(BaseModel):
    """A spread's change from the middle direction's cup speed, over the inflow's speed."""

    height: float
    largest: float
    marked_share: float  # of the area


class SpreadMean(BaseModel):
    directions: list[float]
    changes: list[SpreadChange]


class AtMast(BaseModel):
    cup_speed: float
    direction: float


class Summary(BaseModel, frozen=True):
    kind: Literal["run"]
    format_version: int
    version: str
    model: str  # the solver's digest
    problem: dict[str, float]  # the checksum of each part
    converged: bool
    converged_up_to: float  # metres above the ground
    iterations: int
    earlier_iterations: int
    cells: int
    solve_seconds: float
    ranks: int
    threads: int
    warnings: list[str]
    solver_notes: list[str]
    swing: LargestSwing | None
    residuals: dict[str, float | None]
    mass_imbalance: float
    grid: GridFacts
    crs: str | None
    case: StoredCase  # with every default filled in
    files: list[str]
    # These are left out of the JSON where they do not apply.
    converged_beyond_area: bool = True
    more_files: list[str] = []  # than every run writes
    atmosphere: BoundaryLayer | None = None
    march: DriftVerdict | SamplingVerdict | None = None
    spread: SpreadMean | None = None
    at_mast: AtMast | None = None
    credits: list[str] = []
    turbines: list[dict[str, Any]] = []  # the rows of turbines.csv

    @property
    def fingerprint(self) -> Fingerprint:
        return Fingerprint(self.model, self.case, self.problem)

    @property
    def sampling_error(self) -> float | None:
        """That of the mean, if the eddies were resolved."""
        return self.march.sampling_error if isinstance(self.march, SamplingVerdict) else None

    def as_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)
