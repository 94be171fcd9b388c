"""Draw one figure and save it as PDF, PNG and CSV."""

from importlib import import_module
from pathlib import Path

import matplotlib.style

from clearway.figures import style
from clearway.figures.catalogue import CATALOGUE, SCENARIO_PREFIX, target_of
from clearway.files import atomic
from clearway.pipeline.tables import Tables, write_csv


def render(results: Path, stem: str) -> None:
    """Write figures/<stem>.pdf, .png and .csv."""
    target = target_of(stem)
    module = import_module(f"clearway.figures.{CATALOGUE[target].module}")
    arguments = [stem.removeprefix(SCENARIO_PREFIX)] if target == "scenarios" else []
    folder = results / "figures"
    with matplotlib.style.context(["default", style.SETTINGS]):  # whatever the user's own style
        plot = module.draw(Tables(results), *arguments)
        for ending, metadata in (("pdf", {"CreationDate": None}), ("png", {"Software": None})):
            with atomic(folder / f"{stem}.{ending}") as scratch:
                plot.figure.savefig(scratch, format=ending, metadata=metadata)
    write_csv(folder / f"{stem}.csv", plot.data().to_dict("records"))
