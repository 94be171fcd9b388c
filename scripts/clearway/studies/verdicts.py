"""The rule that judges a claim of the paper."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from clearway.pipeline.tables import Row

# The two questions, and each one's verdicts for agreement and for disagreement.
REPEATED, REFINED = "same procedure", "better data"
REPRODUCED, NOT_REPRODUCED = "reproduced", "not reproduced"
CONFIRMED, CORRECTED = "confirmed", "corrected"
_OUTCOMES = {REPEATED: (REPRODUCED, NOT_REPRODUCED), REFINED: (CONFIRMED, CORRECTED)}
DEPENDS, BORDERLINE = "depends on our choice", "borderline"
UNDECIDED, NO_VERDICT, NOT_MEASURED = "too few samples", "no verdict", "not measured"
UNJUDGED = (UNDECIDED, NO_VERDICT, NOT_MEASURED)
_ORDER = (REPRODUCED, CORRECTED, CONFIRMED, DEPENDS, BORDERLINE, NOT_REPRODUCED, *UNJUDGED)
_COUNTED = {
    DEPENDS: "depending on our choice",
    UNDECIDED: "with too few samples",
    NO_VERDICT: "with no verdict",
}

QUESTIONS = {
    REPEATED: "Does the paper's procedure give its number again?",
    REFINED: "What do better data add?",
}
# Between these, in standard errors, another seed could give the opposite verdict.
AGREES_WITHIN, DIFFERS_BEYOND = 3, 5
RESOLUTION = 0.1
RULE = (
    "Each claim stands for an interval: the paper's number to half of its last digit, unless its "
    f"note gives another. Our value agrees if it is within {AGREES_WITHIN} standard errors of that "
    f"interval, disagrees beyond {DIFFERS_BEYOND}, and is borderline between. When we repeat the "
    "paper's procedure, the error includes the paper's own sampling error, wherever it gives a "
    "sample size to work that out from. Better data are compared with the printed number alone. "
    "Where the paper leaves a choice open, and one reasonable choice puts our value inside the "
    "interval and another outside, the verdict is that it depends on our choice. Agreement also "
    f"needs {AGREES_WITHIN} standard errors to be within {RESOLUTION:.0%} of the paper's number or "
    "within the interval's width; otherwise the samples are too few. A config that does not follow "
    "the paper's design gets no verdict. A row that restates another is not counted."
)


class Measured(NamedTuple):
    """Our value, its standard error, the methods that gave it, and any reason for care."""

    value: float | None = None
    stderr: float | None = None
    method: str = ""
    warning: str = ""

    @classmethod
    def of(cls, table: Mapping[str, Any], key: str) -> "Measured":
        """A value in a JSON table."""
        return cls(table[key], table[f"{key}_stderr"], table["method"], table["warning"])

    def times(self, factor: float) -> "Measured":
        """The same in another unit."""
        if self.value is None or self.stderr is None:
            return self
        return self._replace(value=self.value * factor, stderr=self.stderr * factor)


class Stated(NamedTuple):
    """A number in the paper, and the interval that it stands for."""

    value: float
    low: float
    high: float


def around(value: float, half_width: float) -> Stated:
    """A number, to within a half-width."""
    return Stated(value, round(value - half_width, 10), round(value + half_width, 10))


def within_factor(value: float, factor: float) -> Stated:
    """A number, to within a factor either way."""
    return Stated(value, value / factor, value * factor)


@dataclass(frozen=True)
class Claim:
    """A claim of the paper beside our measurement."""

    key: str
    claim: str
    paper: Stated
    ours: Measured
    note: str = ""
    question: str = REPEATED
    paper_stderr: float = 0.0
    restates: str = ""  # the key of the claim that this one follows from
    choices: Mapping[str, float] = field(default_factory=dict)  # our value under each of them
    obstacle: str = ""  # the verdict, if something keeps this run from testing the claim

    @property
    def verdict(self) -> str:
        """The outcome of RULE."""
        (value, stderr, *_), (paper, low, high) = self.ours, self.paper
        if value is None or stderr is None:
            return NOT_MEASURED
        if self.obstacle:
            return self.obstacle
        agreement, disagreement = _OUTCOMES[self.question]
        is_sharp = AGREES_WITHIN * stderr <= max(RESOLUTION * abs(paper), high - low)
        if len({low <= other <= high for other in self.choices.values()}) > 1:
            return DEPENDS if is_sharp else UNDECIDED
        outside, error = max(low - value, value - high), math.hypot(stderr, self.paper_stderr)
        if outside > DIFFERS_BEYOND * error:
            return disagreement
        if not is_sharp:
            return UNDECIDED
        return BORDERLINE if outside > AGREES_WITHIN * error else agreement

    def as_row(self) -> Row:
        """The row of tables/claims.csv."""
        return {
            "key": self.key,
            "claim": self.claim,
            "paper": self.paper.value,
            "low": self.paper.low,
            "high": self.paper.high,
            "paper_stderr": self.paper_stderr,
            "value": self.ours.value,
            "stderr": self.ours.stderr,
            "verdict": self.verdict,
            "method": self.ours.method,
            "note": self.note,
            "question": self.question,
            "restates": self.restates,
            "choices": "; ".join(f"{name}: {value:.3g}" for name, value in self.choices.items()),
            "warning": self.ours.warning,
        }


def tally(rows: Iterable[Row]) -> list[str]:
    """A line for each question, that counts the verdicts of its independent claims."""
    counts = Counter((row["question"], row["verdict"]) for row in rows if not row["restates"])
    lines = []
    for question, words in ((REPEATED, "By the paper's procedure"), (REFINED, "With better data")):
        found = {verdict: n for verdict in _ORDER if (n := counts[question, verdict])}
        listed = ", ".join(
            f"{count} {_COUNTED.get(verdict, verdict)}" for verdict, count in found.items()
        )
        lines += [f"{words}, of {sum(found.values())} claims: {listed}."] if found else []
    return lines
