"""Every config key, with its range and default. The schema and the reference come from here."""

import hashlib
import os
import re
import unicodedata
from typing import Annotated, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from clearway.estimates.capacitance import MAX_DIMENSION
from clearway.estimates.methods import LEAST_SAMPLES, MAX_SAMPLES, MAX_SEED
from clearway.model import units
from clearway.model.physical import PhysicalSystem
from clearway.model.system import DEFAULT_HALF_WIDTH, MAX_HALF_WIDTH, MAX_PARTICLES
from clearway.pipeline.values import NUMBER, WHOLE, AnySetOf, SetOf, as_list, at_least

FigureName = Literal[
    "fig1", "fig2", "fig3", "fig4", "supp_fit", "supp_likelihood", "supp_capacitance",
    "new_density", "new_collapse", "new_limit", "scenarios",
]  # fmt: skip
MAX_SCENARIOS = 100

Seed = Annotated[int, Field(ge=0, le=MAX_SEED), WHOLE]
Dim = Annotated[int, Field(ge=1, le=3), WHOLE]
Count = Annotated[int, Field(ge=1, le=MAX_PARTICLES), WHOLE]
CubeDimension = Annotated[int, Field(ge=3, le=MAX_DIMENSION), WHOLE]
Samples = Annotated[int, Field(ge=10, le=MAX_SAMPLES), WHOLE]
Trials = Annotated[int, Field(ge=LEAST_SAMPLES["rare"], le=MAX_SAMPLES), WHOLE]
Fraction = Annotated[float, Field(gt=0, lt=1), NUMBER]
HalfWidth = Annotated[float, Field(gt=1, le=MAX_HALF_WIDTH), NUMBER]
Occupancy = Annotated[float, Field(gt=0, le=1e5), NUMBER]
Positive = Annotated[float, Field(gt=0, le=1e9), NUMBER]


class Section(BaseModel):
    """A mapping in the config."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        validate_default=True,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
    )


class SmallGap(Section):
    """Fig. 2: the mean time in 1D against L0/L."""

    particles: SetOf[Count] = [3, 4, 5]
    """The values of N. Eq. 1 is drawn for those from 3 up."""
    fractions: SetOf[Fraction] = [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98]
    """The values of L0/L."""
    samples: Samples = 10_000
    """Passage times at each point."""


class LargeN(Section):
    """Fig. 3: the mean time in 1D against N."""

    gaps: SetOf[Fraction] = [0.5, 0.7, 0.8, 0.9]
    """The values of ε = 1 - L0/L."""
    particles: SetOf[Count] = [5, 10, 15, 20, 25, 30, 35, 40, 50, 60, 80, 100, 120]
    """The values of N."""
    rarest: Fraction = 5e-7
    """Points with ε^N below this are left out, because the cost goes as its inverse."""
    samples: Samples = 1000
    """Passage times at each point."""


class Density(Section):
    """Fig. 4: the mean time against the occupancy N0."""

    occupancies: SetOf[Occupancy] = [float(n) for n in range(1, 14)]
    """The values of N0. Each is rounded to a whole number of particles."""
    dims: SetOf[Dim] = [1, 2]
    """The dimensions."""
    half_widths: SetOf[HalfWidth] = [3.0, 10.0, DEFAULT_HALF_WIDTH]
    """The boxes, as L/L0."""
    method: Literal["auto", "direct", "paper", "rare"] = "auto"
    """`auto` is `direct` in the paper's range, N0 ≤ 13, and the cheaper method beyond it."""
    samples: Samples = 1000
    """Passage times at each point that is sampled directly."""
    trials: Trials = 10_000
    """Trials at each point of the `rare` method."""


class Fit(Section):
    """The likelihood fit of β and κ, and the 2D prefactor."""

    particles: Annotated[SetOf[CubeDimension], at_least(2)] = list(range(20, 121, 5))
    """The values of N."""
    empty_probabilities: SetOf[Fraction] = [1e-6, 1e-5]
    """The values of ε^N, which set ε for each N."""
    samples: Samples = 10_000
    """Passage times at each point."""
    grid: Annotated[int, Field(ge=10, le=2000), WHOLE] = 500
    """Nodes on each side of the likelihood grid."""
    prefactor_range: SetOf[Occupancy] = [10.0, 13.0]
    """The least and greatest N0 of Fig. 4's largest box to which Eq. 5's prefactor is fitted."""


class HighDensity(Section):
    """Fig. 4 carried past the paper, and the collapse."""

    dims: SetOf[Dim] = [1, 2, 3]
    """The dimensions."""
    half_width: HalfWidth = DEFAULT_HALF_WIDTH
    """The box, as L/L0."""
    direct_occupancies: AnySetOf[Occupancy] = [2.0, 4.0, 6.0, 8.0, 10.0, 12.0, 13.0]
    """The values of N0 that are sampled directly."""
    rare_occupancies: SetOf[Occupancy] = [
        12.0,
        13.0,
        15.0,
        18.0,
        22.0,
        26.0,
        30.0,
        40.0,
        50.0,
        60.0,
    ]
    """The values of N0 for the `rare` method."""
    samples: Samples = 1000
    """Passage times at each direct point."""
    trials: Trials = 100_000
    """Trials at each `rare` point."""
    seconds_per_point: Positive = 12.0
    """A point gets fewer samples if they would take more CPU time, but enough for a 10% error."""
    limit_from: Occupancy = 20.0
    """κ + c/N0 is fitted to the collapse from this N0 up."""


class Capacitance(Section):
    """The capacitance C_N, and κ as N → ∞."""

    dimensions: SetOf[CubeDimension] = [
        3,
        4,
        5,
        6,
        8,
        10,
        15,
        20,
        30,
        50,
        70,
        100,
        200,
        500,
        2000,
        10_000,
    ]
    """The values of N. Those of Fig. 2 are added."""
    trials: Trials = 500_000
    """Trials for each N. N = 3, 4 and 5, whose C_N is less sensitive, get up to 4 times more."""
    limit_from: CubeDimension = 50
    """κ + c/N is fitted to the values of N from this one up."""


class TCell(Section):
    """The paper's T cell, for the claims table."""

    scan: SetOf[Occupancy] = [6.0, 7.0, 8.0, 9.0, 10.0]
    """The values of N0 among which the 5 s threshold is sought."""
    samples: Samples = 1000
    """Passage times at each of them."""
    trials: Trials = 250_000
    """Trials at N0 = 30."""


class Scenario(Section):
    """A system in physical units."""

    name: str = Field(min_length=1, max_length=80)
    """Any text."""
    dim: Dim
    """The dimension."""
    radius: str
    """The region's radius, such as `100 nm`."""
    diffusivity: str
    """Such as `0.1 um^2/s`."""
    deadline: str
    """The time by which the region should clear, such as `5 s`."""
    occupancy: Occupancy | None = None
    """N0. Give this or `density`."""
    density: str | None = None
    """Such as `50/um` in 1D, `955/um^2` in 2D or `12 uM` in 3D."""
    half_width: str = str(DEFAULT_HALF_WIDTH)
    """The box: a length, or a plain number for L/L0."""
    source: str = Field("", max_length=500)
    """Where the values come from. The report shows it."""

    @field_validator("name", "source")
    @classmethod
    def _one_line(cls, text: str) -> str:
        return " ".join("".join(c if c.isprintable() else " " for c in text).split())

    @model_validator(mode="after")
    def _readable(self) -> Self:
        if not self.name:
            raise ValueError("the name is blank: give it one")
        if (self.occupancy is None) == (self.density is None):
            raise ValueError("give either occupancy or density")
        self.physical()
        self.deadline_seconds()
        return self

    def physical(self) -> PhysicalSystem:
        """The system that this describes."""
        return PhysicalSystem.parse(
            self.dim, self.radius, self.diffusivity,
            occupancy=self.occupancy, density=self.density, half_width=self.half_width,
        )  # fmt: skip

    def deadline_seconds(self) -> float:
        """The deadline in seconds."""
        return units.seconds(self.deadline, "the deadline")

    @property
    def slug(self) -> str:
        """The name as part of a file name: safe on any system, and different for each name."""
        plain = unicodedata.normalize("NFKD", self.name).encode("ascii", "ignore").decode()
        words = "-".join(re.findall("[a-z0-9]+", plain.lower()))[:40]
        return f"{words}-{hashlib.sha256(self.name.encode()).hexdigest()[:6]}".lstrip("-")


class Scan(Section):
    """How each scenario's curve is measured."""

    precision: Fraction = 0.01
    """The relative error to aim for at each point."""
    seconds_per_point: Positive = 2.0
    """A point gets fewer samples if they would take more CPU time, but enough for a 10% error."""


class Figures(Section):
    """Which figures to draw."""

    omit: AnySetOf[FigureName] = []
    """Figures to leave out. Points that nothing else needs are not simulated."""


class Scheduling(Section):
    """How the work is cut up. No result depends on this."""

    shard_seconds: Positive = 1.5
    """The predicted CPU time of a shard, which is the most that a crash can lose of a job."""
    batches: Annotated[int, Field(ge=1, le=10_000), WHOLE] = 48
    """About how many simulation jobs the shards are packed into."""
    budget_hours: Positive = 4.0
    """A config that is predicted to take more CPU time than this is refused."""


class Config(Section):
    """All that a run depends on."""

    seed: Seed = 2016
    """With a point and a sample's index, it fixes that sample."""
    results_dir: str = Field("results", min_length=1, max_length=1000)
    """Where everything is written."""
    small_gap: SmallGap = SmallGap()
    large_n: LargeN = LargeN()
    density: Density = Density()
    fit: Fit = Fit()
    high_density: HighDensity = HighDensity()
    capacitance: Capacitance = Capacitance()
    t_cell: TCell = TCell()
    scenarios: Annotated[
        list[Scenario], Field(max_length=MAX_SCENARIOS), BeforeValidator(as_list)
    ] = []
    scan: Scan = Scan()
    figures: Figures = Figures()
    scheduling: Scheduling = Scheduling()

    @field_validator("results_dir")
    @classmethod
    def _usable_folder(cls, path: str) -> str:
        if re.search(r"[{}\x00-\x1f]", path):
            raise ValueError("cannot hold braces or control characters: choose another name")
        return os.path.normpath(os.path.expanduser(path))

    @field_validator("scenarios")
    @classmethod
    def _distinct_names(cls, scenarios: list[Scenario]) -> list[Scenario]:
        names = [scenario.name for scenario in scenarios]
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"two scenarios are named {name!r}: rename one")
        return scenarios
