"""The last lines of a run. The Snakefile prints them, so they are made without pandas."""

import csv
import json
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from clearway.formatting import format_count, format_measurement
from clearway.pipeline.tables import Tables
from clearway.studies.verdicts import tally

_MOST = 7  # warnings or files that are listed one by one


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def shortened(items: list[str]) -> list[str]:
    """Return the first few items of a list, and a count of the rest."""
    if len(items) <= _MOST:
        return items
    return [*items[:_MOST], f"and {len(items) - _MOST} more"]


def warnings(tables: Tables) -> list[str]:
    """List every reason for care that some tables give, once each."""
    found = []
    for name, path in tables.files.items():
        if name.startswith("points/"):
            for row in (row for row in _rows(path) if row["warning"]):
                n0 = float(row["occupancy"])
                box = float(row["half_width"])
                found.append(f"{row['dim']}D, N0 = {n0:.3g}, L/L0 = {box:.4g}: {row['warning']}")
        elif name == "conditions.csv":
            for row in _rows(path):
                # Our columns are the last, and have a prefix where the user has the same name.
                if warning := [row[key] for key in row if key.endswith("warning")][-1]:
                    found.append(f"tables/{name}, at {next(iter(row.values())):.40}: {warning}")
        elif name.endswith(".json") and (warning := json.loads(path.read_bytes()).get("warning")):
            found.append(f"tables/{name}: {warning}")
    return list(dict.fromkeys(found))


def _leftovers(results: Path, known: Collection[str]) -> list[str]:
    paths = [*results.glob("figures/[!.]*.*"), *results.glob("tables/**/[!.]*.*")]
    names = {path.relative_to(results).as_posix() for path in paths if path.suffix != ".bak"}
    names -= {*known}
    # A figure's files go together, so its PNG stands for them all.
    pictures = {name.removesuffix("png") for name in names if name.endswith(".png")}
    return sorted(
        name for name in names if name.endswith(".png") or not name.startswith(tuple(pictures))
    )


def _verified(results: Path, is_partial: bool, stale: Collection[str]) -> list[str]:
    with suppress(ImportError):  # under conda, only the jobs need have PyArrow
        from clearway.verification.comparison import compare
        from clearway.verification.expected import expected_files

        found = compare(results, expected_files(results), stale, is_partial=is_partial)
        line = found.line if found.passes else " ".join([found.line, *found.advice])
        return [f"warning: {line}" if found.has_faults else line]
    return []


def _findings(tables: Tables) -> list[str]:
    """List the fit, the count of verdicts and the warnings, as far as these tables have them."""
    lines = []
    if "fit.json" in tables.files:
        fit = tables.json("fit")
        names = {"beta": "β", "kappa": "κ", "alpha2": "α₂"}
        values = (f"{names[k]} = {format_measurement(fit[k], fit[f'{k}_stderr'])}" for k in names)
        lines.append(f"Fitted: {', '.join(values)}")
        held = format_measurement(fit["kappa_beta2"], fit["kappa_beta2_stderr"])
        lines.append(f"With β held at 2, as in Figs. 3 and 4: κ = {held}")
    if "claims.csv" in tables.files:
        lines += tally(_rows(tables.files["claims.csv"]))
    if doubts := warnings(tables):
        lines.append(f"{format_count(len(doubts), 'warning')}:")
        lines += [f"  {doubt}" for doubt in shortened(doubts)]
    return lines


def summary(
    results: Path,
    shown: Path,
    wanted: Collection[str],
    planned: Collection[str],
    stale: Collection[str],
) -> list[str]:
    """Say what the `wanted` files of a results folder hold, and last where they are.

    The user knows the folder as `shown`. The config makes the `planned` files, of which the `stale`
    ones are out of date.
    """
    tables = Tables(results / name for name in wanted if name.startswith("tables/"))
    try:
        lines = _findings(tables)
    except (OSError, KeyError, TypeError, ValueError, csv.Error):
        lines = ["warning: a table was edited or cannot be read, so there is no summary of them."]
    if old := _leftovers(results, planned):
        lines.append(f"Not made by this config, and left as they were: {', '.join(shortened(old))}")
    pictures = [str(shown / name) for name in wanted if name.endswith(".png")]
    # To read every shard would take longer than to draw one figure.
    if tables.files and (len(pictures) != 1 or "report.html" in wanted):
        # Only named targets have config.json. A run of one file is not meant to leave the rest.
        lines += _verified(results, "config.json" not in wanted or bool(stale), stale)
    if "report.html" in wanted:
        lines.append(f"Report: {shown / 'report.html'}")
    elif pictures:
        lines.append(f"Figures: {', '.join(shortened(pictures))}")
    else:
        lines.append(f"Results: {shown}")
    return lines
