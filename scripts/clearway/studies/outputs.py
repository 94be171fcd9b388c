"""What a config makes, and what it leaves out. Files are named by their paths in the results."""

from collections.abc import Iterable, Iterator
from pathlib import PurePath
from typing import Any

from clearway.pipeline.job import Analysis
from clearway.pipeline.plan import Plan
from clearway.studies.parts import PAPER
from clearway.studies.registry import FIGURES, STUDIES, Drawing, active_studies, drawings

FIGURE_ENDINGS = ("pdf", "png", "csv")  # that every figure has
PAPERS_FIGURES = tuple(name for name, figure in FIGURES.items() if figure.group == PAPER)
NAMED_TARGETS = ("all", "paper", "tables", *FIGURES)


def in_tables(names: Iterable[str]) -> list[str]:
    """Turn paths under tables/ into paths in the results folder, once each."""
    return [f"tables/{name}" for name in dict.fromkeys(names)]


def table_files(plan: Plan) -> list[str]:
    """List every table, with the tables of points first."""
    points = [f"points/{name}.csv" for name in plan.studies]
    analysed = [table for study in active_studies(plan.config).values() for table in study.tables]
    return in_tables([*points, *analysed, "mfpt.csv", "claims.csv"])


def other_formats(config: Any) -> list[str]:
    """List the formats that a config asks for, beside those that every figure has."""
    return [ending for ending in config.figures.formats if ending not in FIGURE_ENDINGS]


def files_of(drawing: Drawing, config: Any) -> list[str]:
    """List the files of one picture."""
    endings = [*FIGURE_ENDINGS, *other_formats(config)]
    if drawing.figure.is_animated:
        endings.append("gif")
    return [f"figures/{drawing.stem}.{ending}" for ending in endings]


def figure_files(config: Any, name: str | None = None) -> list[str]:
    """List the files of the figure with this name, or of every figure."""
    wanted = (drawing for drawing in drawings(config) if name in (None, drawing.figure.name))
    return [file for drawing in wanted for file in files_of(drawing, config)]


def _gathering(rule: str, writes: dict[str, str], tables: list[str], **more: Any) -> Analysis:
    """Return an analysis of no one study, which reads only tables."""
    reads = {table: table for table in tables}
    return Analysis(rule, writes, reads=reads, reads_shards=False, reads_config=False, **more)


def analyses_of(plan: Plan) -> Iterator[tuple[str | None, Analysis]]:
    """Yield each analysis of a run with its study, if it has one, after those that it reads."""
    for name in plan.studies:
        points = {"points": f"points/{name}.csv"}
        yield name, Analysis(f"aggregate/{name}", points, reads_config=False)
    studies = active_studies(plan.config)
    for name, study in studies.items():
        for analysis in study.analyses:
            yield name, analysis
    combined = [name for name in plan.studies if STUDIES[name].is_combined]
    tables = [f"points/{name}.csv" for name in combined]
    yield None, _gathering("combine", {"points": "mfpt.csv"}, tables, arguments=combined)
    claiming = [name for name, study in studies.items() if study.claims]
    tables = [table for name in claiming for table in STUDIES[name].claims]
    # These words are in the recipes that releases have stored, so they stay as they are.
    words = [f"clearway.studies.{name}.claims" for name in claiming]
    yield None, _gathering("claims", {"claims": "claims.csv"}, tables, arguments=words, revision=1)


def sheet_tables(plan: Plan) -> list[str]:
    """List the CSV files at the top of tables/, which each get a sheet of the workbook."""
    return sorted(name for name in table_files(plan) if PurePath(name).match("tables/*.csv"))


def all_files(plan: Plan) -> list[str]:
    """List all that a whole run makes for people to read."""
    results = [*table_files(plan), *figure_files(plan.config)]
    return ["config.json", "provenance.json", *results, "tables.xlsx", "report.html"]


def target_files(plan: Plan, target: str) -> list[str]:
    """List what a named target makes, with the tables that its figures read."""
    if target == "all":
        return all_files(plan)
    if target == "tables":
        return [*table_files(plan), "tables.xlsx", "config.json"]
    files = in_tables(["fit.json"]) if target == "paper" else []
    for name in PAPERS_FIGURES if target == "paper" else [target]:
        if drawn := figure_files(plan.config, name):
            files += [*drawn, *in_tables(FIGURES[name].reads)]
    return [*dict.fromkeys(files), "config.json"]


def omissions(config: Any) -> Iterator[str]:
    """Name all that `figures.omit` and `figures.only` leave out, each with how to get it back."""
    figures = config.figures
    for study in STUDIES.values():
        if study.is_idle(*study.sections_of(config)):  # it would have nothing to show
            continue
        if study.extras and not figures.keeps(study):
            what = study.extras[0].upper() + study.extras[1:]
            yield f"{what}: {figures.remedy(study.figures[0].name)}"
        for figure in study.figures:
            if not figures.wants(figure.name):
                yield f"The figure “{figure.title}”: {figures.remedy(figure.name)}"
