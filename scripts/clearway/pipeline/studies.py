"""The points that each study needs. A study is a section of the config, and has a table."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import product

from clearway.errors import InputError
from clearway.estimates import cost
from clearway.estimates.capacitance import capacitance_system
from clearway.estimates.methods import MAX_SAMPLES, Method
from clearway.estimates.threshold import guess_system
from clearway.model import published
from clearway.model.system import System
from clearway.pipeline.config import Config, Scenario
from clearway.pipeline.yaml_file import Key

MAX_POINTS = 10_000
_MAX_RESOLVED_BYTES = 110_000  # it travels on a command line, which Linux limits to 128 kB
# Small boxes are rarer at the same N0. This -ln P(A) is that of N0 = 13 at L/L0 = 2.7 in 1D.
_RAREST_OF_THE_PAPER = 16.5


class KeyedError(InputError):
    """An error that is the fault of one config key."""

    def __init__(self, key: Key, problem: str) -> None:
        super().__init__(problem)
        self.key = key


@contextmanager
def blaming(*key: str | int) -> Iterator[None]:
    """Put any InputError down to a config key."""
    try:
        yield
    except InputError as error:
        raise KeyedError(key, str(error)) from None


@dataclass(frozen=True, order=True)
class Point:
    """A system and the method that measures it."""

    system: System
    method: Method


Requests = Iterator[tuple[Point, int]]  # with the number of samples


def _small_gap(config: Config) -> Requests:
    study = config.small_gap
    with blaming("small_gap", "fractions"):
        for n, fraction in product(study.particles, study.fractions):
            yield Point(System(1, n, 1 / fraction), "direct"), study.samples


def _large_n(config: Config) -> Requests:
    study = config.large_n
    with blaming("large_n", "gaps"):
        if max(study.gaps) ** min(study.particles) < study.rarest:
            raise InputError("every point has ε^N below large_n.rarest: lower that, or N")
        for gap, n in product(study.gaps, study.particles):
            if gap**n >= study.rarest:
                yield Point(System.from_gap(n, gap), "direct"), study.samples


def _density(config: Config) -> Requests:
    study = config.density
    for dim, box, occupancy in product(study.dims, study.half_widths, study.occupancies):
        with blaming("density", "half_widths"):
            System(dim, 1, box)
        with blaming("density", "occupancies"):
            system = System.from_occupancy(dim, occupancy, box)
        in_the_paper = (
            occupancy <= published.HIGHEST_OCCUPANCY
            and -system.log_empty_probability <= _RAREST_OF_THE_PAPER
        )
        if study.method != "auto":
            method = study.method
        else:
            method = "direct" if in_the_paper else cost.cheapest_method(system)
        yield Point(system, method), study.trials if method == "rare" else study.samples


def _fit(config: Config) -> Requests:
    study = config.fit
    with blaming("fit", "empty_probabilities"):
        for probability, n in product(study.empty_probabilities, study.particles):
            yield Point(System.from_gap(n, probability ** (1 / n)), "direct"), study.samples


def _high_density(config: Config) -> Requests:
    study = config.high_density
    parts: list[tuple[Method, list[float], int]] = [
        ("direct", study.direct_occupancies, study.samples),
        ("rare", study.rare_occupancies, study.trials),
    ]
    for method, occupancies, wanted in parts:
        with blaming("high_density", f"{method}_occupancies"):
            for dim, occupancy in product(study.dims, occupancies):
                system = System.from_occupancy(dim, occupancy, study.half_width)
                count = cost.affordable_samples(system, method, wanted, study.seconds_per_point)
                yield Point(system, method), count


def _capacitance(config: Config) -> Requests:
    study = config.capacitance
    with blaming("small_gap", "particles"):
        for n in {*study.dimensions, *(n for n in config.small_gap.particles if n >= 3)}:
            count = min(max(study.trials, 4 * study.trials // (n - 2)), MAX_SAMPLES)
            yield Point(capacitance_system(n), "rare"), count


def _t_cell(config: Config) -> Requests:
    study = config.t_cell
    with blaming("t_cell", "scan"):
        for occupancy in study.scan:
            system = System.from_occupancy(2, occupancy, published.LARGE_BOX)
            method = cost.cheapest_method(system)
            yield Point(system, method), study.trials if method == "rare" else study.samples
    crowded = System.from_occupancy(2, published.T_CELL_OCCUPANCY, published.LARGE_BOX)
    yield Point(crowded, "rare"), study.trials


def scenario_points(scenario: Scenario) -> list[Point]:
    """A scenario's own point, some that bracket its deadline, and some between, by density."""
    physical = scenario.physical()
    own = physical.system
    log_deadline = math.log(scenario.deadline_seconds() / physical.time_scale)
    # The guess is good to a factor of 2, so factors of 4 either way enclose the deadline.
    counts = [
        guess_system(own.dim, own.half_width, log_deadline + k * math.log(2)).particles
        for k in range(-2, 3)
    ]
    nearest = counts[-1] if own.particles > counts[-1] else counts[0]
    between = [round(nearest + (own.particles - nearest) * k / 4) for k in range(1, 5)]
    below = [max(counts[0] - 1, 1) if counts[0] < 100 else counts[0], max(counts[0] // 2, 1)]
    systems = [System(own.dim, n, own.half_width) for n in sorted({*counts, *between, *below})]
    return [Point(system, cost.cheapest_method(system)) for system in systems]


def _scenarios(config: Config) -> Requests:
    scan = config.scan
    for index, scenario in enumerate(config.scenarios):
        with blaming("scenarios", index):
            for point in scenario_points(scenario):
                wanted = cost.samples_for(point.system, point.method, scan.precision)
                seconds = scan.seconds_per_point
                yield point, cost.affordable_samples(point.system, point.method, wanted, seconds)


STUDIES: dict[str, Callable[[Config], Requests]] = {
    "small_gap": _small_gap,
    "large_n": _large_n,
    "density": _density,
    "fit": _fit,
    "high_density": _high_density,
    "capacitance": _capacitance,
    "t_cell": _t_cell,
    "scenarios": _scenarios,
}


def active_studies(config: Config) -> list[str]:
    """The studies to run: those behind the claims, and those behind a figure that is drawn."""
    omit = set(config.figures.omit)
    unused = {
        "small_gap": "fig2" in omit,
        "large_n": "fig3" in omit,
        "high_density": {"new_density", "new_collapse"} <= omit,
        "scenarios": not config.scenarios,
    }
    return [study for study in STUDIES if not unused.get(study)]


def check_size(config: Config) -> None:
    """Refuse a config with too many points, before any time is spent on them."""
    high, density = config.high_density, config.density
    sizes = {
        "small_gap": len(config.small_gap.particles) * len(config.small_gap.fractions),
        "large_n": len(config.large_n.particles) * len(config.large_n.gaps),
        "density": len(density.dims) * len(density.half_widths) * len(density.occupancies),
        "fit": len(config.fit.particles) * len(config.fit.empty_probabilities),
        "high_density": len(high.dims) * len(high.direct_occupancies + high.rare_occupancies),
        "capacitance": len(config.capacitance.dimensions),
        "t_cell": len(config.t_cell.scan),
    }
    if (total := sum(sizes.values())) > MAX_POINTS:
        problem = (
            f"the config has {total:,} points, and the limit is {MAX_POINTS:,}: shorten its lists"
        )
        raise KeyedError((max(sizes, key=sizes.__getitem__),), problem)
    if len(config.model_dump_json().replace("'", "'" * 5).encode()) > _MAX_RESOLVED_BYTES:
        raise KeyedError((), "the config, written out in full, is over 110 kB: shorten its lists")
