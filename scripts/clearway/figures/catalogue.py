"""The figures, and the tables that each is drawn from. Importing this does not load Matplotlib."""

from dataclasses import dataclass

from clearway.pipeline.config import Config

PAPER, NEW, SCENARIOS = "The paper's figures", "Past the paper", "Scenarios"


@dataclass(frozen=True)
class Entry:
    """A figure. `module` is its file in this folder, and `tables` are paths under tables/."""

    title: str
    group: str
    module: str
    tables: tuple[str, ...]


CATALOGUE = {
    "fig1": Entry("Fig. 1: the region, occupied and cleared", PAPER, "schematic", ()),
    "fig2": Entry(
        "Fig. 2: a small gap", PAPER, "small_gap", ("points/small_gap.csv", "capacitance.csv")
    ),
    "fig3": Entry("Fig. 3: many particles", PAPER, "large_n", ("points/large_n.csv", "fit.json")),
    "fig4": Entry("Fig. 4: density", PAPER, "density", ("points/density.csv", "fit.json")),
    "supp_fit": Entry(
        "The fit and the sample means", PAPER, "fit_means", ("points/fit.csv", "fit.json")
    ),
    "supp_likelihood": Entry("The likelihood", PAPER, "likelihood", ("points/fit.csv", "fit.json")),
    "supp_capacitance": Entry(
        "The capacitance of a cube",
        PAPER,
        "capacitance",
        ("points/fit.csv", "fit.json", "capacitance.csv"),
    ),
    "new_density": Entry(
        "High density", NEW, "high_density", ("points/high_density.csv", "limit.json")
    ),
    "new_collapse": Entry(
        "One prefactor for every dimension",
        NEW,
        "collapse",
        ("points/high_density.csv", "limit.json", "collapse.json"),
    ),
    "new_limit": Entry("κ as N → ∞", NEW, "limit", ("capacitance.csv", "limit.json", "fit.json")),
    "scenarios": Entry("Time against density", SCENARIOS, "scenario", ("scenarios.csv",)),
}
SCENARIO_PREFIX = "scenario_"


def target_of(stem: str) -> str:
    """The catalogue's name for a figure's file."""
    return "scenarios" if stem.startswith(SCENARIO_PREFIX) else stem


def figure_stems(config: Config) -> dict[str, list[str]]:
    """The file names, less their endings, of each figure that a config draws."""
    stems = {name: [name] for name in CATALOGUE}
    stems["scenarios"] = [SCENARIO_PREFIX + scenario.slug for scenario in config.scenarios]
    return {name: files for name, files in stems.items() if name not in config.figures.omit}
