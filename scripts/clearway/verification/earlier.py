"""The check of a folder that has no records, as the releases up to 1.3.0 left it.

What the folder should hold is worked out from what its run stored when it began. A named target
wrote its config to targets/NAME.json. Those that have the folder's present config say what was
asked for. Where there is none, the files that were begun are taken for what was asked.
"""

import csv
import glob
import html
import json
import math
import os
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from clearway.errors import InputError
from clearway.files import file_digest
from clearway.pipeline.plan import Plan
from clearway.pipeline.shards import Shard, described_shards, extent, file_names
from clearway.studies import outputs
from clearway.studies.registry import STUDIES, Config, drawings, make_plan
from clearway.verification.comparison import DAMAGED, OF_ANOTHER_CONFIG, Expected
from clearway.verification.reference import TOLERANCE, table_columns

_FIRST_CONFIG_KEYS = {"seed", "density", "fit", "capacitance", "t_cell"}  # that every release wrote
_LAST_BYTES = {".pdf": b"%%EOF", ".html": b"</html>", ".csv": b"\n"}

# Which files there should be


def _read_json(path: Path) -> Any:
    """Return None for a file that cannot be read. The comparison reports why."""
    with suppress(OSError, ValueError):
        return json.loads(path.read_bytes())
    return None


def _plan_of(values: Any) -> Plan | None:
    """Plan a stored config, without the studies that were added after the release that ran it."""
    with suppress(InputError, ValueError):
        config = Config.model_validate(values)
        if not values.keys() >= _FIRST_CONFIG_KEYS:
            return None
        later = [study for study in STUDIES.values() if study.sections.keys() - values.keys()]
        omit = config.figures.omit + [figure.name for study in later for figure in study.figures]
        omit.append("new_distribution")  # which came with the records, and has no section
        figures = config.figures.model_copy(update={"omit": omit})
        return make_plan(config.model_copy(update={"figures": figures}))
    return None


def _shard_files(shards: Iterable[Shard], results: Path) -> set[str]:
    files = set()
    for shard in shards:
        try:
            files |= {f"samples/{name}" for name in file_names([shard], results)}
        except OSError:  # its folder cannot be read
            files.add(f"samples/{shard.name}")
    return files


def _shards_behind(plan: Plan, tables: Iterable[str], results: Path) -> set[str]:
    wanted = {name.removeprefix("tables/") for name in tables}
    points = set()
    for study, analysis in reversed(list(outputs.analyses_of(plan))):
        if study and wanted.intersection(analysis.tables):
            wanted.update(analysis.reads.values())
            points.update(plan.studies.get(study, []))
    return _shard_files(plan.shards(points), results)


def _of_whole_run(plan: Plan, results: Path) -> set[str]:
    return {*outputs.all_files(plan), *_shard_files(plan.shards(plan.samples), results)}


def _of_targets(plan: Plan, targets: list[str], results: Path) -> set[str]:
    files = {file for target in targets for file in outputs.target_files(plan, target)}
    return files | _shards_behind(plan, files, results)


def _of_settings_files(results: Path) -> set[str]:
    """List the shards of each study that was begun, and its table of points if it has no other."""
    files: set[str] = set()
    for name, study in STUDIES.items():
        for path in results.glob(f"settings/{name}/*.json"):
            values = _read_json(path)
            files.add(path.relative_to(results).as_posix())
            if values and (shards := described_shards(values.get("shards", []))):
                files |= _shard_files(shards, results)
                if not any(os.path.lexists(results / "tables" / table) for table in study.tables):
                    files.add(f"tables/points/{name}.csv")
    return files


def _of_earlier_release(plan: Plan, results: Path) -> set[str]:
    """List what the figures and tables that are there were made from."""
    files = {name for name in outputs.table_files(plan) if os.path.lexists(results / name)}
    for drawing in drawings(plan.config):
        own = [f"figures/{drawing.stem}.{ending}" for ending in outputs.FIGURE_ENDINGS]
        if any(os.path.lexists(results / name) for name in own):
            files |= {*own, *outputs.in_tables(drawing.figure.reads)}
    files |= _shards_behind(plan, files, results)
    every_shard = _shard_files(plan.shards(plan.samples), results)
    if any(os.path.lexists(results / name) for name in every_shard - files):
        # Shards that no table has used yet are the mark of a whole run that was cut short.
        return _of_whole_run(plan, results)
    return files


def _config_in_report(results: Path) -> Any:
    """Return the config that the report shows, or None if there is no report that shows one."""
    with suppress(OSError, ValueError):
        page = (results / "report.html").read_text(encoding="utf-8")
        return json.loads(html.unescape(page.rpartition("<pre>")[2].partition("</pre>")[0]))
    return None


def _config_of_the_run(results: Path, asked: Mapping[str, Any]) -> tuple[Any, dict[str, str]]:
    """Return the config that a folder's run was given, and what speaks against its config.json."""
    stored = _read_json(results / "config.json")
    witnesses = {f"targets/{name}.json": values for name, values in asked.items() if values}
    if not witnesses:
        settings = {path: _read_json(path) for path in results.glob("settings/config/*.json")}
        witnesses = {
            path.relative_to(results).as_posix(): values.get("config")
            for path, values in settings.items()
            if isinstance(values, dict)
        }
    # Release 1.1.0 kept the records of earlier configs' targets, so one that agrees is enough.
    if not witnesses or stored in witnesses.values():
        return stored, {}
    name, values = next(iter(witnesses.items()))
    if stored is None:  # the comparison says whether it is missing or damaged
        return values, {}
    return values, {"config.json": f"is not the config that the run was given, which {name} has"}


def _files_of(plan: Plan, targets: list[str], results: Path) -> set[str]:
    """List the files of a run of less than everything."""
    if targets:
        files = _of_targets(plan, targets, results)
    elif os.path.isdir(results / "settings"):
        files = _of_settings_files(results)
    else:
        files = _of_earlier_release(plan, results)
    # A recipe stays when its table is lost.
    return files | (_stored_recipes(results).keys() & outputs.table_files(plan))


# Which config each table is of


def _stored_recipes(results: Path) -> dict[str, str]:
    """Return the recipe of each table that has one, in a hidden file or in 1.0.0's seals."""
    recipes: dict[str, str] = {}
    for file in results.glob("receipts/seals/**/*.txt"):
        with suppress(OSError, ValueError):
            recipes.update(re.findall(r"(?m)^recipe (\S+) (\w+)$", file.read_text("utf-8")))
    for name in glob.glob("tables/**/.*.recipe", root_dir=results, recursive=True):
        table = Path(name).with_name(Path(name).stem.removeprefix("."))
        with suppress(OSError, ValueError):
            if recipe := re.fullmatch(r"([0-9a-f]{16})\s*", (results / name).read_text("utf-8")):
                recipes[table.as_posix()] = recipe[1]
    return recipes


def _planned_recipes(plan: Plan, config: Mapping[str, Any], results: Path) -> dict[str, list[str]]:
    """Return the recipes that each table has if it is of a stored config, one for each revision."""
    stored = _stored_recipes(results)
    planned: dict[str, list[str]] = {}
    for name, analysis in outputs.analyses_of(plan):
        keys = STUDIES[name].keys if name else []
        sections = {key: config[key] for key in keys if key in config}
        reach = extent(plan.shards(plan.studies.get(name or "", [])), results)
        # Each table is judged on its own, so a wrong one does not spoil those that were made of it.
        tables = outputs.in_tables(analysis.reads.values())
        inputs = [stored.get(table) or planned[table][-1] for table in tables]
        revisions = [
            replace(analysis, revision=revision).recipe(sections, reach, inputs)
            for revision in range(analysis.revision + 1)
        ]
        planned |= dict.fromkeys(outputs.in_tables(analysis.tables), revisions)
    return planned


# Whether a file that the reference does not cover is whole


def _png_notes(path: Path) -> dict[str, str] | None:
    """Return the text in a PNG file, or None if any of its chunks is lost or fails its checksum."""
    from PIL import Image  # slow to import

    with path.open("rb") as file:
        try:
            with Image.open(file, formats=["PNG"]) as picture:
                notes = {str(k): text for k, text in picture.info.items() if isinstance(text, str)}
                picture.verify()
        except (OSError, SyntaxError, ValueError):  # Pillow raises each of these for damage
            return None
        return notes if len(file.read(4)) == 4 else None  # Pillow stops before the last checksum


def _has_the_numbers(rows: Sequence[tuple[object, ...]], table: Path) -> bool:
    """Whether the rows of a sheet have the numbers of a CSV file, each in its place."""
    columns = list(table_columns(table).values())
    if len(rows) != 1 + len(columns[0]):
        return False
    for index, row in enumerate(rows[1:]):
        for cell, column in zip(row, columns, strict=False):
            is_number = isinstance(cell, int | float) and not isinstance(cell, bool)
            if is_number and not (
                isinstance(column[index], float)
                and math.isclose(cell, column[index], rel_tol=TOLERANCE)  # type: ignore[arg-type]
            ):
                return False
    return True


def _workbook_problem(path: Path, sound_tables: list[Path]) -> str:
    """Open the workbook, and hold each of its sheets against the table of that name."""
    import openpyxl  # slow to import

    try:
        with zipfile.ZipFile(path) as archive:
            if archive.testzip():
                return DAMAGED
        with path.open("rb") as file:
            book = openpyxl.load_workbook(file, read_only=True)
            sheets = {sheet.title: list(sheet.iter_rows(values_only=True)) for sheet in book}
    except Exception:  # the readers of zip and XML have many errors, and all mean the same here
        return DAMAGED
    for table in sound_tables:
        with suppress(OSError, IndexError, ValueError, csv.Error):  # which is the table's own fault
            if not _has_the_numbers(sheets.get(table.stem, []), table):
                return f"does not have the numbers of tables/{table.name}"
    return ""


def _is_whole(path: Path) -> bool:
    """Whether a file can be read to its proper end, as far as its format shows that."""
    if path.suffix == ".png":
        return _png_notes(path) is not None
    if path.suffix == ".json":
        return bool(_read_json(path))
    if path.suffix not in _LAST_BYTES:
        return True
    contents = path.read_bytes()
    if path.suffix != ".pdf" and b"\0" in contents:  # as a failing disk leaves in text
        return False
    text = contents if path.suffix == ".csv" else contents.rstrip()
    return text.endswith(_LAST_BYTES[path.suffix])


def _alteration(results: Path, sheet_tables: list[Path], name: str) -> str:
    path = results / name
    if path.suffix == ".xlsx":
        return _workbook_problem(path, sheet_tables)
    if not _is_whole(path):
        return DAMAGED
    if name.startswith("figures/"):
        with suppress(OSError):  # which is reported for the picture itself
            # From 1.2.0 on, a figure's PNG has the digests of its other files.
            notes = _png_notes(path.with_suffix(".png")) or {}
            if notes.get(f"SHA-256 of the {path.suffix[1:].upper()}") not in (
                None,
                file_digest(path),
            ):
                return "was cut short or altered after its figure was drawn"
    return ""


def expected_files(results: Path) -> Expected:
    """Work out what a folder with no records should hold."""
    stored = _stored_recipes(results)
    recipes = {table: [recipe] for table, recipe in stored.items()}
    asked = {path.stem: _read_json(path) for path in sorted(results.glob("targets/*.json"))}
    config, doubts = _config_of_the_run(results, asked)
    doubts |= {f"targets/{name}.json": "is damaged" for name in asked if not asked[name]}
    has_settings = os.path.isdir(results / "settings")

    if (plan := _plan_of(config)) is None:
        files = _of_settings_files(results) | stored.keys()
        if config is not None:
            doubts.setdefault("config.json", "is not a config that this release can read")
        # Only a run of one file can end without a config.json.
        if asked or not has_settings or os.path.lexists(results / "config.json"):
            files.add("config.json")
        return Expected(frozenset(files), False, recipes, doubts, partial(_alteration, results, []))

    targets = [name for name, values in asked.items() if values == config]
    is_whole = False
    if _config_in_report(results) not in (None, config):
        doubts["report.html"] = OF_ANOTHER_CONFIG
    elif os.path.lexists(results / "report.html"):
        is_whole = True
    if not targets and not has_settings:  # earlier releases wrote this only for the report
        is_whole |= os.path.lexists(results / "provenance.json")
    is_whole |= "all" in targets
    files = _of_whole_run(plan, results) if is_whole else _files_of(plan, targets, results)
    planned: dict[str, list[str]] = {}
    with suppress(OSError):  # the comparison names the folder that cannot be read
        planned = _planned_recipes(plan, config, results)
    for table in stored.keys() & planned.keys():
        if stored[table] not in planned[table] and os.path.lexists(results / table):
            doubts[table] = OF_ANOTHER_CONFIG
    sheets = [results / table for table in outputs.sheet_tables(plan) if table not in doubts]
    alteration = partial(_alteration, results, sheets)
    return Expected(frozenset(files), is_whole, planned | recipes, doubts, alteration)
