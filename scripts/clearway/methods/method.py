"""The methods, under whose names samples are stored, and the range of samples that one draws."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from clearway.errors import InputError

Times = NDArray[np.float64]  # in L0²/D, with a row for each sample
StreamKey = NDArray[np.uint64]
Header = dict[str, Any]

DEFAULT_PRECISION = 0.01
MAX_SAMPLES = 20_000_000
MAX_SEED = 2**63 - 1


class Method(NamedTuple):
    """A family of estimators, whose shards have one name and one version."""

    name: str
    label: str  # in answers and tables. It is the name by which users ask for the method.
    module: str  # in this package, with its ESTIMATORS. It is loaded when a system needs it.
    # Raise this with any change to the samples that a seed gives. It is part of a shard's name.
    engine: int
    older_engines: tuple[int, ...] = ()  # whose stored samples have the same distribution
    draws_passage_times: bool = True  # and not trials, from which the mean is inferred

    @property
    def least_samples(self) -> int:
        """The fewest samples that give an estimate."""
        return 2 if self.draws_passage_times else 200


DIRECT = Method("direct", "direct", "direct", engine=4, older_engines=(1, 2, 3))
PAPER = Method("paper", "paper", "paper", engine=2, older_engines=(1,))
RARE = Method("rare", "rare", "rare.method", 4, older_engines=(2, 3), draws_passage_times=False)
STRATIFIED = Method("stratified", "direct", "slow.stratified", engine=3, older_engines=(1, 2))
SLOW = Method("slow", "rare", "slow.method", 4, older_engines=(3,), draws_passage_times=False)
TRUNCATED = Method("truncated", "direct", "truncated", engine=1)

METHODS = {method.name: method for method in (DIRECT, PAPER, RARE, STRATIFIED, SLOW, TRUNCATED)}
CHOICES = ("auto", *dict.fromkeys(method.label for method in METHODS.values()))  # for users


class TooFewError(InputError):
    """The samples give no estimate at all, though more of them might."""


class HaltedError(Exception):
    """A kernel was told to stop before it had drawn all of its samples."""


@dataclass(frozen=True, eq=False)
class SampleRange:
    """Samples `start` to `stop` - 1 of a stream. Setting `halt` to 1 stops the kernel."""

    key: StreamKey
    start: int
    stop: int
    halt: Times = field(default_factory=lambda: np.zeros((1, 1)))

    def __len__(self) -> int:
        return self.stop - self.start

    def check(self) -> None:
        """Raise HaltedError if what a kernel returned may be unfinished."""
        if self.halt[0, 0]:
            raise HaltedError
