"""Every job that a plan asks for, but for the simulations: its files, and its own settings."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from clearway.config.appearance import Appearance
from clearway.pipeline.analysis import Analysis
from clearway.pipeline.job import Job
from clearway.pipeline.plan import Plan
from clearway.pipeline.records import record_name
from clearway.pipeline.settings import Settings
from clearway.pipeline.shards import describe_shards
from clearway.studies import outputs
from clearway.studies.registry import STUDIES, active_studies, drawings


def _of_analysis(analysis: Analysis, settings: Settings, group: str = "") -> Job:
    """Describe an analysis's job. Its rule has a name for each input, or one for the `group`."""
    inputs: dict[str, Any] = {name: f"tables/{table}" for name, table in analysis.reads.items()}
    if group:
        inputs = {group: list(inputs.values())}
    return Job(outputs.in_tables(analysis.tables), inputs, settings, analysis)


def _table_jobs(plan: Plan, resolved: dict[str, Any]) -> Iterator[Job]:
    shards = {name: describe_shards(plan.shards(points)) for name, points in plan.studies.items()}
    figures = resolved["figures"]
    chosen = {key: figures[key] for key in figures if key not in Appearance.model_fields}
    for study, analysis in outputs.analyses_of(plan):
        if study:
            sections = STUDIES[study].keys if analysis.reads_config else []
            own_shards = shards.get(study, []) if analysis.reads_shards else []
            config = {key: resolved[key] for key in sections}
            yield _of_analysis(analysis, Settings(config, own_shards))
        elif analysis.rule == "claims":
            choice = {"studies": list(active_studies(plan.config)), "figures": chosen}
            yield _of_analysis(analysis, Settings(choice), "tables")
        else:
            yield _of_analysis(analysis, Settings(), "points")


def _figure_jobs(config: Any) -> Iterator[Job]:
    style = config.figures.matplotlib_settings()
    for drawing in drawings(config):
        yield Job(
            outputs.files_of(drawing, config),
            {"tables": outputs.in_tables(drawing.figure.reads)},
            Settings({"matplotlib": style, "arguments": list(drawing.arguments)}),
        )


def jobs_of(plan: Plan) -> dict[str, Job]:
    """Describe each job, by its first output. The Snakefile fills in that of provenance.json."""
    config: Any = plan.config
    resolved = config.model_dump(mode="json", exclude_none=True, fallback=str)
    results = [*_table_jobs(plan, resolved), *_figure_jobs(config)]
    results.append(Job(["tables.xlsx"], {"tables": outputs.sheet_tables(plan)}))
    report_inputs: dict[str, Any] = {
        "config": "config.json",
        "provenance": "provenance.json",
        "tables": outputs.table_files(plan),
        "figures": outputs.figure_files(config),
        "workbook": "tables.xlsx",
    }
    jobs = [
        *results,
        # The report says whether the folder passes `clearway verify`, which reads the records.
        Job(["report.html"], report_inputs, also_reads=[record_name(job.name) for job in results]),
    ]
    whole_run = {
        "settings": {job.name: job.digest for job in jobs},
        "outputs": outputs.all_files(plan),
        "targets": {name: outputs.target_files(plan, name) for name in outputs.NAMED_TARGETS},
    }
    resolve = Job(["config.json"], settings=Settings(resolved))
    jobs += [Job(["provenance.json"]), replace(resolve, whole_run=whole_run)]
    return {job.name: job for job in jobs}
