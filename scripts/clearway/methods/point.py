"""A point, and its identity. Its stream, its shards' names and their headers all follow from it."""

import hashlib
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from clearway.formatting import format_log
from clearway.methods.choice import METHODS, choose_method, estimator_of, outlook_of
from clearway.methods.frames import Staircase
from clearway.methods.measurement import Measurement
from clearway.methods.method import (
    DEFAULT_PRECISION,
    Header,
    Measure,
    Method,
    SampleRange,
    StreamKey,
    Times,
)
from clearway.model.system import OPTIONS, PARAMETERS, System
from clearway.portable import round_for_comparison
from clearway.theory.bounds import log_shortest_time
from clearway.tuning.outlook import Outlook

# In a shard's header, "start" is the index of its first sample.
STORED_AS = {name: name for name in PARAMETERS} | {"start": "initial"}
_ERRORS_BELOW_BOUND = 4.0  # standard errors


def _in_a_name(value: float | str) -> str:
    """Write a value for a shard's name: a number, a word, or a digest of a list of species."""
    if not isinstance(value, str):
        return f"{value:.12g}"
    return value if value.isalpha() else hashlib.sha256(value.encode()).hexdigest()[:24]


@dataclass(frozen=True, order=True)
class Point:
    """A system and the method that measures it."""

    system: System
    method: Method

    def __post_init__(self) -> None:
        self.method.check(self.system)
        if not all(self.method.tuning.values()):
            object.__setattr__(self, "method", self.method.tuned(self.outlook, DEFAULT_PRECISION))

    @cached_property
    def outlook(self) -> Outlook:
        """What is predicted about the system, which the method is given in its place."""
        return outlook_of(self.system)

    @classmethod
    def for_precision(cls, system: System, precision: float, method: str = "auto") -> Self:
        """Return the point that reaches a precision, by the method named or else the quickest."""
        return cls(system, choose_method(system, method, precision))

    def for_count(self, count: int) -> Self:
        """Return this point, tuned to the finest precision that so many samples give."""
        precision = 1 / math.sqrt(count)
        while True:
            method = self.method.tuned(self.outlook, precision)
            if round_for_comparison(method.samples_for(self.outlook, precision)) <= count:
                return replace(self, method=method)
            precision *= 1.1

    @property
    def untuned(self) -> tuple[System, str]:
        """The system and the name of its method, which points of any tuning share."""
        return self.system, self.method.name

    @property
    def identity(self) -> dict[str, Any]:
        """The values that tell this point from any other, by the keys of a shard's header."""
        stored = {STORED_AS[name]: value for name, value in self.system.parameters.items()}
        return stored | {"method": self.method.name} | self.method.tuning

    @classmethod
    def from_identity(cls, values: dict[str, Any]) -> "Point":
        """Return the point whose identity is among `values`."""
        given = {name: values[key] for name, key in STORED_AS.items() if key in values}
        system = System.from_parameters(given)
        method = METHODS[values["method"]]
        return cls(system, replace(method, **{name: values[name] for name in method.tuning}))

    @property
    def name(self) -> str:
        """The folder of the point's shards, such as direct/d1_n20_L10."""
        parameters = self.system.parameters.items()
        words = [PARAMETERS[name].tag + _in_a_name(value) for name, value in parameters]
        words += [f"{name}{value:.6g}" for name, value in self.method.tuning.items()]
        return f"{self.method}/{'_'.join(words)}"

    def stream_key(self, seed: int) -> StreamKey:
        """Return the 256 bits from which, with its index, each of the point's samples is seeded."""
        parameters = self.system.parameters.items()
        words = [
            f"{name}={value!r}" if name in OPTIONS else repr(value) for name, value in parameters
        ]
        words += [f"{name}={value!r}" for name, value in self.method.tuning.items()]
        digest = hashlib.sha256(f"{seed} {self.method} {' '.join(words)}".encode()).digest()
        return np.frombuffer(digest, "<u8").astype(np.uint64)

    @property
    def seconds_per_sample(self) -> float:
        """The predicted CPU time of one sample, in seconds."""
        return self.method.seconds_per_sample(self.outlook)

    def seconds(self, samples: float) -> float:
        """Predict the CPU seconds of so many samples, and of preparing for them."""
        return self.method.seconds_to_prepare(self.outlook) + samples * self.seconds_per_sample

    def running_seconds(self, samples: float) -> float:
        """Predict the same for today's kernels, as `Method.running_seconds` explains."""
        return self.seconds(0) + samples * self.method.running_seconds(self.outlook)

    def samples_for(self, precision: float) -> float:
        """Predict how many samples a relative error of `precision` takes."""
        return self.method.samples_for(self.outlook, precision)

    def prepared(self, measure: Measure) -> Self:
        """Return this point, after its method has measured whatever it needs in order to draw."""
        return replace(self, method=self.method.prepared(self.outlook, measure))

    @property
    def settings(self) -> Header:
        """What else it takes to interpret the point's samples, for a shard's header."""
        return self.method.settings(self.outlook)

    def restored(self, header: Header) -> Self:
        """Return this point, with its method as it was when it wrote a shard's header."""
        return replace(self, method=self.method.restored(self.outlook, header))

    def draw(self, seed: int, start: int, stop: int, halt: Times | None = None) -> Times:
        """Draw the point's samples `start` to `stop` - 1, in L0²/D."""
        draws = SampleRange(self.stream_key(seed), start, stop)
        return self.method.draw(self.outlook, draws if halt is None else replace(draws, halt=halt))

    def summarise(self, times: Times) -> Measurement:
        """Turn samples into a mean time, with a warning if that is below an exact lower bound."""
        estimator = estimator_of(self.method, self.outlook)
        found = self.method.summarise(self.outlook, times)
        found = replace(
            found, system=self.system, estimator=estimator.name, estimator_reason=estimator.reason
        )
        if self.system.ending.period:
            found = replace(found, measured_law=Staircase(found.law, self.system.ending))
        log_least = log_shortest_time(self.system)
        highest = found.log_mfpt + _ERRORS_BELOW_BOUND * found.relative_error
        if highest >= log_least or math.isnan(highest):  # samples that are cut off give no mean
            return found
        return found.with_warning(
            f"this is below an exact lower bound of {format_log(log_least)} L0^2/D, so the samples "
            "have missed the longest waits: use more of them, or another method"
        )


class Request(NamedTuple):
    """A point, and the number of its samples that an answer is predicted to take."""

    point: Point
    samples: float

    @property
    def seconds(self) -> float:
        """The predicted CPU time of those samples, in seconds."""
        return self.point.seconds(self.samples)
