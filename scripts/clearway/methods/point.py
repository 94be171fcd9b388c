"""A point: a system with the estimator that measures it. Each estimator is a subclass of `Point`.

Studies and questions both ask for its samples by an `Order`.
A point's random stream, its shards' names and their headers all follow from its identity. The costs
that it predicts are in the seconds of tuning/costs.py.
"""

import hashlib
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache
from importlib import import_module
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from clearway.errors import InputError
from clearway.formatting import format_log
from clearway.methods.measurement import Measurement, sample_mean
from clearway.methods.method import (
    DEFAULT_PRECISION,
    METHODS,
    PAPER,
    Header,
    Method,
    SampleRange,
    StreamKey,
    Times,
)
from clearway.model.specification import OPTIONS, PAPERS_FEATURES, PARAMETERS, SIMULATED
from clearway.model.system import System
from clearway.portable import round_for_comparison
from clearway.theory.bounds import log_shortest_time
from clearway.tuning.guess import LOG_LONGEST
from clearway.tuning.outlook import Outlook, SlowSpecies

Measure = Callable[[System, float], Measurement]  # any system, to a precision

# In a shard's header, "start" is the index of its first sample.
STORED_AS = {name: name for name in PARAMETERS} | {"start": "initial"}
_ERRORS_BELOW_BOUND = 4.0  # standard errors


@lru_cache(maxsize=1 << 12)
def outlook_of(system: System) -> Outlook:
    """Predict all that any estimator needs to know about a system of points."""
    if system.is_plain:
        return Outlook.of(system, SlowSpecies())
    from clearway.methods.slow.survey import survey  # which the paper's model does without

    return Outlook.of(system, survey(system))


def _in_a_name(value: float | str) -> str:
    """Write a value for a shard's name: a number, a word, or a digest of a list of species."""
    if not isinstance(value, str):
        return f"{value:.12g}"
    return value if value.isalpha() else hashlib.sha256(value.encode()).hexdigest()[:24]


@dataclass(frozen=True)
class Point(ABC):
    """A system and its estimator. The defaults suit one that draws whole passage times.

    The fields that a subclass is compared by are its `tuning`, and part of its identity. Any others
    are what it worked out before it drew, and go in a shard's header.
    """

    system: System

    method: ClassVar[Method]
    estimator: ClassVar[str]  # its name in answers
    reason: ClassVar[str]  # a sentence on why a system is measured in this way
    columns: ClassVar[tuple[str, ...]] = ("time",)
    lanes: ClassVar[int] = 1  # the samples that its kernel runs at once, so fewer save no time

    @classmethod
    def applies_to(cls, system: System) -> bool:
        """Whether this is the estimator of its method for a system, if no earlier one is."""
        return True

    @cached_property
    def outlook(self) -> Outlook:
        """What is predicted about the system."""
        return outlook_of(self.system)

    # Identity

    @property
    def tuning(self) -> dict[str, float]:
        """The values that `tuned` sets, by name. Larger is finer."""
        own = fields(self)[1:]
        return {entry.name: getattr(self, entry.name) for entry in own if entry.compare}

    @property
    def untuned(self) -> tuple[System, str]:
        """The system and the name of its method, which points of any tuning share."""
        return self.system, self.method.name

    def __lt__(self, other: "Point") -> bool:
        return (*self.untuned, *self.tuning.values()) < (*other.untuned, *other.tuning.values())

    @property
    def identity(self) -> dict[str, Any]:
        """The values that tell this point from any other, by the keys of a shard's header."""
        stored = {STORED_AS[name]: value for name, value in self.system.parameters.items()}
        return stored | {"method": self.method.name} | self.tuning

    @property
    def name(self) -> str:
        """The folder of the point's shards, such as direct/d1_n20_L10."""
        parameters = self.system.parameters.items()
        words = [PARAMETERS[name].tag + _in_a_name(value) for name, value in parameters]
        words += [f"{name}{value:.6g}" for name, value in self.tuning.items()]
        return f"{self.method.name}/{'_'.join(words)}"

    def stream_key(self, seed: int) -> StreamKey:
        """Return the 256 bits from which, with its index, each of the point's samples is seeded."""
        parameters = self.system.parameters.items()
        words = [
            f"{name}={value!r}" if name in OPTIONS else repr(value) for name, value in parameters
        ]
        words += [f"{name}={value!r}" for name, value in self.tuning.items()]
        digest = hashlib.sha256(f"{seed} {self.method.name} {' '.join(words)}".encode()).digest()
        return np.frombuffer(digest, "<u8").astype(np.uint64)

    # Costs

    @property
    @abstractmethod
    def seconds_per_sample(self) -> float:
        """The predicted CPU time of one sample, in seconds, for choosing what to draw.

        That choice must stay as it was released, or a stored run would need other shards.
        """

    @property
    @abstractmethod
    def particles_held(self) -> float:
        """The most particles that are predicted to be in memory at once."""

    @property
    def relative_variance(self) -> float:
        """The predicted squared relative error of the mean, times the number of samples."""
        return 1 + 2 / math.expm1(min(-self.system.log_empty_probability, LOG_LONGEST))

    def samples_for(self, precision: float) -> float:
        """Predict how many samples a relative error of `precision` takes."""
        return self.relative_variance / precision**2

    def seconds(self, samples: float) -> float:
        """Predict the CPU seconds of so many samples, and of any preparation for them."""
        return samples * self.seconds_per_sample

    def seconds_for(self, precision: float) -> float:
        """Predict the CPU seconds that a relative error of `precision` takes."""
        return self.seconds(self.samples_for(precision))

    def running_seconds(self, samples: float) -> float:
        """Predict `seconds` for today's kernels. It sizes shards and jobs, and no result."""
        return self.seconds(samples)

    # Drawing

    def tuned(self, precision: float, log_time: float | None = None) -> Self:
        """Return this point, set up to reach a precision. `log_time` is ln T, if that is known."""
        return self

    def for_count(self, count: int) -> Self:
        """Return this point, tuned to the finest precision that so many samples give."""
        precision = 1 / math.sqrt(count)
        while True:
            point = self.tuned(precision)
            if round_for_comparison(point.samples_for(precision)) <= count:
                return point
            precision *= 1.1

    def can_reach(self, precision: float) -> bool:
        """Whether enough samples would give a relative error of `precision`."""
        return True

    def prepared(self, measure: Measure) -> Self:
        """Return this point, after measuring any other systems that it needs in order to draw."""
        return self

    @property
    def header(self) -> Header:
        """What it takes to interpret the samples, besides the identity, for a shard's header."""
        return {}

    def restored(self, header: Header) -> Self:
        """Return this point as it was when it wrote a shard's header."""
        return self

    @abstractmethod
    def simulate(self, draws: SampleRange) -> Times:
        """Draw some samples, in L0²/D. Import the kernel in here, since that compiles it."""

    def draw(self, seed: int, start: int, stop: int, halt: Times | None = None) -> Times:
        """Draw the point's samples `start` to `stop` - 1, in L0²/D."""
        draws = SampleRange(self.stream_key(seed), start, stop)
        return self.simulate(draws if halt is None else replace(draws, halt=halt))

    def estimate(self, times: Times) -> Measurement:
        """Turn what `simulate` returned into a mean time, its error and its distribution."""
        return sample_mean(self.system, self.method.label, times)

    def summarise(self, times: Times) -> Measurement:
        """Return the estimate, with a warning if it is below an exact lower bound."""
        found = self.estimate(times)
        found = replace(
            found, system=self.system, estimator=self.estimator, estimator_reason=self.reason
        )
        if self.system.ending.period:
            from clearway.methods.frames import Staircase  # which only a camera needs

            found = replace(found, measured_law=Staircase(found.distribution, self.system.ending))
        log_least = log_shortest_time(self.system)
        highest = found.log_mfpt + _ERRORS_BELOW_BOUND * found.relative_error
        if highest >= log_least or math.isnan(highest):  # samples that are cut off give no mean
            return found
        return found.with_warning(
            f"this is below an exact lower bound of {format_log(log_least)} L0^2/D, so the samples "
            "have missed the longest waits: use more of them, or another method"
        )


def check_features(system: System, method: Method) -> None:
    """Raise InputError if a system has a parameter that a method does not take into account."""
    if unknown := system.features - (PAPERS_FEATURES if method == PAPER else SIMULATED):
        names = " or ".join(sorted(unknown)).replace("_", "-")
        raise InputError(
            f"the {method.label} method has no {names}: use the method auto, or leave that out"
        )


def _estimator_for(system: System, method: Method) -> type[Point]:
    check_features(system, method)
    estimators: list[type[Point]] = import_module(f"clearway.methods.{method.module}").ESTIMATORS
    return next(estimator for estimator in estimators if estimator.applies_to(system))


def point_of(
    system: System, method: Method, precision: float = DEFAULT_PRECISION, **tuning: Any
) -> Point:
    """Return a system with its estimator by a method, tuned as is given or else to a precision."""
    point = _estimator_for(system, method)(system, **tuning)
    return point if tuning else point.tuned(precision)


def point_with_identity(values: dict[str, Any]) -> Point:
    """Return the point whose identity is among `values`."""
    given = {name: values[key] for name, key in STORED_AS.items() if key in values}
    system = System.from_parameters(given)
    point = _estimator_for(system, METHODS[values["method"]])(system)
    return replace(point, **{name: values[name] for name in point.tuning})


class Order(NamedTuple):
    """So many samples of a point, or else enough for `precision`, but no more than `most`."""

    point: Point
    samples: float  # With a precision, this is only a prediction.
    asked: System | None = None  # as the user gave it, if the point's system may be a simpler one
    # In the workflow: whether its answer uses just these samples. If not, all the orders for one
    # system by one method share the finest tuning and the most samples.
    is_exact: bool = False
    # The rest are for a question, which draws in rounds.
    precision: float | None = None
    most: float = math.inf  # if this is finite, falling short of the precision is no fault
    way_out: str = ""  # what a refusal suggests
    basis: str = ""  # a sentence on how the point's method was chosen
    # With `auto`: the order by `direct`, in case this one's own error proves too large.
    otherwise: "Callable[[], Order] | None" = None
    budget: float = math.inf  # the CPU seconds that it may take, as one of many

    @property
    def seconds(self) -> float:
        """The predicted CPU time of carrying out the order, in seconds."""
        return self.point.seconds(self.samples)
