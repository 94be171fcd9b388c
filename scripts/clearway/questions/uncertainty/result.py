"""The `Uncertainty` that `uncertainty` returns, and its wording."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from clearway.formatting import (
    FACTOR_FROM,
    LN_10,
    format_factor,
    format_number,
    format_rough_time,
    supported_digits,
    time_text,
)
from clearway.questions.display import Answer, Readable, with_origin

_TOGETHER = 0.05  # the fraction that the inputs leave over, from which that is worth saying

Summary = Mapping[str, Any]


@dataclass(frozen=True)
class Uncertainty(Readable):
    """The distribution of the mean time over uncertain inputs, as `uncertainty` returns it.

    Printing it gives what `clearway uncertainty` would say.

    Attributes
    ----------
    draws : int
        The number of systems that were drawn.
    time_unit : str
        "s" if the system has units, and else "L0^2/D".
    log10_low, log10_median, log10_high : float or None
        The logarithms of the mean times that 5%, 50% and 95% of cases lie below, or None for a
        wait of 0. Each has a standard error, such as `log10_low_stderr`.
    share_within_deadline : float or None
        The fraction of draws whose mean time meets the deadline.
    chance_by_deadline : float or None
        The probability of clearing by the deadline, averaged over the inputs.
    inputs : list of dict
        Each input's `parameter`, its `reading` and as `share` the variance that it explains.
    too_costly : int
        The number of draws that were only guessed.
    rows : list of dict
        Each draw's values and its mean time, as for `pandas.DataFrame`.
    warning : str
        Why not to trust it, or "" if there is no reason.
    """

    draws: int
    time_unit: str
    log10_low: float | None
    log10_low_stderr: float | None
    log10_median: float | None
    log10_median_stderr: float | None
    log10_high: float | None
    log10_high_stderr: float | None
    share_within_deadline: float | None
    chance_by_deadline: float | None
    inputs: list[dict[str, Any]]
    too_costly: int
    warning: str
    seed: int
    rows: list[dict[str, Any]] = field(repr=False)
    summary: dict[str, Any] = field(repr=False)  # all that `--json` prints

    def answer(self) -> Answer:
        """Return what `clearway uncertainty` would say, as a mapping and as labelled lines."""
        return with_origin(uncertainty_answer(self.summary), self.seed)

    def plot(self, path: Path | str | None = None, *, ax: Any = None) -> Any:
        """Draw the distribution of the mean time, and how much each input matters.

        Parameters
        ----------
        path : str or Path, optional
            A PNG, PDF or SVG file in which to save the figure.
        ax : matplotlib.axes.Axes, optional
            Your own axes, on which to draw just the distribution.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from clearway.plotting.pictures import drawn  # these are slow to import
        from clearway.questions.uncertainty.plot import draw_uncertainty

        logs = np.array([row["log10_mfpt"] for row in self.rows], float)
        return drawn(
            lambda: draw_uncertainty(self.summary, logs, axes=ax).figure, path, self.seed, ax
        )


def quantile_text(summary: Summary, key: str) -> str:
    """Write one of a summary's times, with the digits that its standard error supports."""
    log10_error = summary.get(f"{key}_stderr")
    is_rough = log10_error is None or log10_error * LN_10 > FACTOR_FROM
    digits = 1 if is_rough else supported_digits(summary[f"{key}_stderr"] * LN_10)
    return format_rough_time(summary[key], digits, summary["time_unit"] == "s")


def _about(summary: Summary, key: str) -> str:
    text = quantile_text(summary, key)
    return f"about {text}" if text[0].isdigit() and text != "0" else text


def _error(log10_error: float | None) -> str:
    if log10_error is None:
        return "none"
    error = log10_error * LN_10
    return (
        f"{format_number(100 * error, 1)}%"
        if error < FACTOR_FROM
        else f"a factor of {format_factor(error)}"
    )


def _per_cent(fraction: float) -> str:
    if fraction > 0.995:
        return "nearly 100%"
    return f"{format_number(100 * fraction, 2 if fraction > 0.02 else 1)}%"


def _deadline_lines(summary: Summary) -> dict[str, str]:
    if "deadline" not in summary:
        return {}
    within = time_text(summary["deadline"], summary["time_unit"] == "s")
    count = round(summary["share_within_deadline"] * summary["draws"])
    cases = f"in {_per_cent(count / summary['draws'])} of cases, or {count:,} of the"
    if count in (0, summary["draws"]):
        cases = f"in {'all' if count else 'none'} of the"
    probability = summary["chance_by_deadline"]
    overall = f"about {_per_cent(probability)}"
    if count == 0 and summary["chance_stderr"] > probability / 4:  # the rarest draws then decide it
        overall = f"below about {_per_cent(max(1 / summary['draws'], 2 * probability))}"
    elif probability > 0.995:
        overall = _per_cent(probability)
    elif probability < 1e-4:
        overall = f"about {format_number(probability, 1)}"
    return {
        f"Mean within {within}": f"{cases} {summary['draws']:,} draws",
        f"Within {within}": f"the probability of clearing is {overall}, averaged over the inputs",
    }


def _too_costly(summary: Summary) -> dict[str, str]:
    """Say how many draws were only guessed, and which way they could move the answer."""
    if not summary["too_costly"]:
        return {}

    def moved(side: str, way: str) -> str:
        times = []
        for name in ("low", "median", "high"):
            key = f"log10_{name}_{side}"
            times.append("unknown" if summary[key] is None else quantile_text(summary, key))
        return f"Were they all far {way}, the 5%, 50% and 95% times would be {', '.join(times)}"

    return {
        "Too costly": f"{summary['too_costly']:,} of the draws were not simulated, and stand at a "
        f"rough guess. {moved('least', 'shorter')}. {moved('most', 'longer')}."
    }


def uncertainty_answer(summary: Summary) -> Answer:
    """Return the answer of `clearway uncertainty`."""
    low, median, high = (_error(summary[f"log10_{n}_stderr"]) for n in ("low", "median", "high"))
    lines = {
        "Median": f"{_about(summary, 'log10_median')}, for the mean first-passage time",
        "90% of cases": f"from {_about(summary, 'log10_low')} to {_about(summary, 'log10_high')}",
        "Standard errors": f"{median} for the median, {low} for the lower end and {high} for the "
        f"upper one, from {summary['draws']:,} draws",
    }
    lines |= _deadline_lines(summary) | _too_costly(summary)
    for rank, each in enumerate(summary["inputs"], 1):
        part = f"{100 * each['share']:.0f}% of the variance in the draws' ranks"
        lines[f"Input {rank}"] = f"{each['parameter']}, {part}: {each['reading']}"
    left_over = 1 - sum(each["share"] for each in summary["inputs"])
    if left_over > _TOGETHER and summary["log10_low"] != summary["log10_high"]:
        cause = "inputs acting together, or " if len(summary["inputs"]) > 1 else ""
        lines["The rest"] = f"{100 * left_over:.0f}%, from {cause}the simulation's own noise"
    lines["Assumed"] = "the inputs are independent of each other, and the model is right"
    return dict(summary), lines
