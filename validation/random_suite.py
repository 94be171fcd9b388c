"""A thousand random systems. Run `python -m validation.random_suite [--seed S] [--count N]`.

It exits with 1 unless the z-scores look standard normal, none passes 4.5 without a warning, and the
mixtures that are refused could be a tenth. `--plot FILE` draws the histogram of performance.md.
"""

import argparse
import sys
from functools import partial
from multiprocessing import Pool

import numpy as np

from validation.limits import largest_count, largest_mean, spread_range
from validation.random_systems import BUDGET, KINDS, LARGEST_Z, PRECISION, Outcome, check

MOST_REFUSED = 0.1
BY_NAME = "a frame interval with a slow species"  # which has no quick estimator


def scores(outcomes: list[Outcome], kind: str) -> np.ndarray:
    """All of one kind."""
    return np.array(
        [z for one in outcomes for name, z in one.scores.items() if name.endswith(kind)]
    )


def draw(outcomes: list[Outcome], path: str) -> None:
    """Each kind's histogram, under the standard normal."""
    from clearway.plotting import style
    from clearway.plotting.pictures import styled
    from clearway.plotting.plot import Plot

    with styled():
        plot, edges = Plot(("z", "density")), np.linspace(-5, 5, 21)
        (panel,), z = plot.panels, np.linspace(-5, 5, 200)
        for index, kind in enumerate(kind for kind in KINDS if len(scores(outcomes, kind))):
            own, colour = scores(outcomes, kind), style.colour(index)
            label = f"{kind} ({len(own)})"
            panel.axes.hist(own, edges, density=True, histtype="step", color=colour, label=label)
        panel.curve(
            "standard normal", z, np.exp(-z * z / 2) / np.sqrt(2 * np.pi), style.grey(), ":"
        )
        panel.finish("Difference, in standard errors", "Probability density", legend=None)
        plot.figure.legend(loc="outside upper center", ncols=2, fontsize="x-small")
        plot.figure.save(path)


def look_normal(groups: dict[str, np.ndarray]) -> bool:
    """Print each group's mean and spread beside their limits, and say if all are within them."""
    comparisons, are_normal = 2 * len(groups), True
    print("| Comparison | Count | Mean z | Its limit | Spread | Its limits | Largest |")
    print("|---|---|---|---|---|---|---|")
    for kind, z in groups.items():
        furthest = largest_mean(len(z), comparisons)
        low, high = spread_range(len(z), comparisons)
        print(
            f"| {kind} | {len(z)} | {z.mean():+.2f} | {furthest:.2f} | {z.std():.2f} "
            f"| {low:.2f} to {high:.2f} | {np.abs(z).max():.1f} |"
        )
        are_normal &= bool(abs(z.mean()) < furthest and low < z.std() < high)
    return are_normal


def passes(outcomes: list[Outcome]) -> bool:
    """Print the verdict's numbers."""
    groups = {kind: found for kind in KINDS if len(found := scores(outcomes, kind)) > 1}
    groups["all"] = np.concatenate([*groups.values()])
    is_normal = look_normal(groups)
    orders = [excess for one in outcomes for excess in one.excesses.values()]
    mixtures = [one for one in outcomes if len(one.system.kinds) > 1]
    by_name = [one for one in mixtures if BY_NAME in one.refusal]
    refused = sum(bool(one.refusal) for one in mixtures) - len(by_name)
    most_refused = largest_count(len(mixtures), MOST_REFUSED)
    for kind in sorted({kind for one in outcomes for kind in one.bounded}):
        z = np.array([one.bounded[kind] for one in outcomes if kind in one.bounded])
        spread, most = np.sqrt(np.mean(z * z)), spread_range(len(z) + 1, 2 * len(groups))[1]
        print(
            f"| {kind}, where the error is a bound | {len(z)} | {z.mean():+.2f} | | {spread:.2f} "
            f"| up to {most:.2f} | {np.abs(z).max():.1f} |"
        )
        is_normal &= bool(spread < most)
    if by_name:
        print(f"{len(by_name)} are refused for {BY_NAME}, and are not among the mixtures below.")
    print(f"\n{len(orders)} orderings, broken by at most {max(orders):.1f} standard errors.")
    print(
        f"At {PRECISION:.0%} and {BUDGET:g} s, {sum(bool(one.refusal) for one in outcomes)} of "
        f"{len(outcomes)} are refused, and {sum(bool(one.warning) for one in outcomes)} have a "
        f"warning."
    )
    print(f"{refused} of the {len(mixtures)} mixtures are refused. The limit is {most_refused}.")
    far = [one for one in outcomes if one.worst > LARGEST_Z]
    print(*far, sep="\n")
    return is_normal and not far and refused <= most_refused


def main() -> int:
    """Check each system, on all cores."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--plot")
    for feature, words in ("trapping", "a trapped species"), ("frames", "a frame interval"):
        options = {"dest": "feature", "const": feature, "default": ""}
        parser.add_argument(
            f"--{feature}", action="store_const", help=f"give every system {words}", **options
        )
    arguments = parser.parse_args()
    work = partial(check, arguments.seed, feature=arguments.feature)
    with Pool() as pool:
        outcomes = pool.map(work, range(arguments.count), chunksize=1)
    if arguments.plot:
        draw(outcomes, arguments.plot)
    return int(not passes(outcomes))


if __name__ == "__main__":
    sys.exit(main())
