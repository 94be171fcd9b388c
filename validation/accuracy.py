"""Long checks for bias, and of the error bars. Run `python -m validation.accuracy`.

It exits with 1 if any comparison is off by more than 4 standard errors.
"""

import math
import sys
from collections.abc import Iterator

import clearway
from clearway import Estimate, System
from clearway.formatting import Z_95
from clearway.methods.method import METHODS, PAPER
from clearway.methods.point import point_of
from validation.references import known, rows

SAMPLES = 4_000_000
SECONDS = 30.0  # of CPU time for one estimate, if that buys fewer samples
# `paper` runs where that buys enough samples to catch an error of 10%. The tests have quicker rows.
PAPER_SAMPLES = (4000, 60_000)
SEEDS = 100


def measure(system: System, method: str) -> Estimate:
    """As good an estimate as the time allows."""
    count = min(SAMPLES, int(SECONDS / point_of(system, METHODS[method]).seconds_per_sample))
    return clearway.mfpt(system, method, samples=count, seed=1)


def comparisons() -> Iterator[tuple[str, float, float, float, float]]:
    """What is compared, our value and its error, and the other value and its error."""
    for system, value, error, source in known("mfpt"):
        methods = ["rare" if "excursion" in source else "direct"]
        if (
            PAPER_SAMPLES[0]
            < SECONDS / point_of(system, PAPER).seconds_per_sample
            < PAPER_SAMPLES[1]
        ):
            methods.append("paper")
        for ours in (measure(system, method) for method in methods):
            what = f"{system}, {ours.samples:,} {ours.method}"
            yield what, ours.mfpt, ours.stderr, value, error
    for row in rows("capacitance"):
        n = int(row["dimension"])
        found = clearway.capacitance(n, precision=8e-4 / (n - 2), seed=1)
        yield (
            f"C_{n}",
            found.capacitance,
            found.stderr,
            float(row["capacitance"]),
            float(row["stderr"]),
        )


def coverage(system: System, value: float, error: float) -> int:
    """How many of the seeds' 95% intervals cover a reference value, allowing for its error."""
    runs = (clearway.mfpt(system, "rare", samples=2000, seed=seed) for seed in range(SEEDS))
    return sum(abs(run.mfpt - value) <= Z_95 * math.hypot(run.stderr, error) for run in runs)


def main() -> int:
    """Print every comparison."""
    worst = 0.0
    for what, ours, our_error, other, other_error in comparisons():
        error = math.hypot(our_error, other_error)
        z = (ours - other) / error
        worst = max(worst, abs(z))
        print(
            f"{what}: {ours / other - 1:+.4%} ± {error / other:.4%}, z = {z:+.1f}",
            flush=True,
        )
    print(f"largest |z|: {worst:.1f}")
    counts = [coverage(*row[:3]) for row in known("mfpt") if "excursion" in row.source]
    print(f"of {SEEDS} intervals, those that cover each rare-event reference: {counts}")
    return int(worst > 4 or min(counts) < 85)


if __name__ == "__main__":
    sys.exit(main())
