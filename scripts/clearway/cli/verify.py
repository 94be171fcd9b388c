"""The command that holds a run against the reference."""

import os
import sys
from contextlib import chdir, suppress
from pathlib import Path

import click

from clearway.errors import InputError

# A project may have a samples/ or tables/ of its own, so a run is known by what is in them.
_SIGNS_OF_A_RUN = (
    ".config.json.record",
    "receipts/*.txt",
    "settings/*/????????????????.json",
    "samples/*/*/seed*.parquet",
    "tables/points/*.csv",
    "tables/claims.csv",
    "tables/fit.json",
    "tables/mfpt.csv",
)


def _is_run(folder: Path) -> bool:
    with suppress(OSError):
        return any(any(folder.glob(pattern)) for pattern in _SIGNS_OF_A_RUN)
    return os.path.lexists(folder / "config.json")  # its folders cannot be read


def _configured(project: Path) -> Path:
    """Return the results folder that a project's config names."""
    from clearway.config.folder import expanded  # slow to import
    from clearway.config.origins import base_layer

    with chdir(project), suppress(InputError, ValueError):
        return project / expanded(base_layer().values.get("results_dir", "results"))
    return project / "results"


def _runs_within(*homes: Path) -> list[Path]:
    places = (place for home in homes for place in (home, *sorted(home.glob("*/"))))
    return [place for place in dict.fromkeys(places) if _is_run(place)]


def _runs(folder: Path) -> list[Path]:
    """List the runs of the project in a folder, or else the run that the folder itself holds."""
    in_results = _runs_within(_configured(folder), folder / "results")
    if not in_results and _is_run(folder):
        return [folder]
    beside = [run for run in _runs_within(folder) if run != folder]
    return list(dict.fromkeys([*in_results, *beside]))


@click.command()
@click.argument(
    "folder", default=".", type=click.Path(exists=True, file_okay=False, path_type=Path)
)
@click.option(
    "--partial", is_flag=True, help="Check only what is there, such as tables with no shards."
)
def verify(folder: Path, partial: bool) -> None:
    """Check that a run finished, and gave the same numbers as the reference that ships.

    FOLDER holds a run's results, or is the project in which it ran. The exit status is 1 if
    something differs, is out of date, is missing or cannot be read, or if nothing can be compared.
    """
    from clearway.verification.comparison import compare  # these are slow to import
    from clearway.verification.expected import expected_files

    outcomes = []
    for run in _runs(folder):
        outcomes.append(compare(run, expected_files(run), is_partial=partial))
        click.echo(f"{run}: {outcomes[-1].line}")
    if not outcomes:
        click.echo(f"{folder}: has no results to compare. Name a results folder, or run first.")
    for advice in dict.fromkeys(advice for outcome in outcomes for advice in outcome.advice):
        click.echo(advice)
    has_faults = any(outcome.has_faults for outcome in outcomes)
    if has_faults or not any(outcome.passes for outcome in outcomes):
        sys.exit(1)
