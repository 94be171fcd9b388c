"""Every job that a plan asks for, but for the simulations: its files, and its own settings."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from clearway.config.appearance import Appearance
from clearway.pipeline.job import Job
from clearway.pipeline.plan import Plan
from clearway.pipeline.records import record_name
from clearway.pipeline.shards import describe_shards
from clearway.studies import outputs
from clearway.studies.registry import PACKAGES, STUDIES, active_studies, drawings


def _table_jobs(plan: Plan, resolved: dict[str, Any]) -> Iterator[Job]:
    shards = {name: describe_shards(plan.shards(points)) for name, points in plan.studies.items()}
    figures = resolved["figures"]
    chosen = {key: figures[key] for key in figures if key not in Appearance.model_fields}
    for study, analysis in outputs.analyses_of(plan):
        tables = outputs.in_tables(analysis.reads.values())
        inputs: dict[str, Any] = dict(zip(analysis.reads, tables, strict=True))
        config = {}
        if study and analysis.reads_config:
            config = {key: resolved[key] for key in STUDIES[study].keys}
        if study and analysis.function:
            inputs = {"tables": tables}
            analysis = replace(analysis, function=f"{PACKAGES[study]}.{analysis.function}")
        elif analysis.rule == "claims":
            inputs = {"tables": tables}
            config = {"studies": list(active_studies(plan.config)), "figures": chosen}
        elif analysis.rule == "combine":
            inputs = {"points": tables}
        own_shards = shards.get(study or "", []) if analysis.reads_shards else []
        yield Job(outputs.in_tables(analysis.tables), inputs, config, own_shards, analysis)


def _figure_jobs(config: Any) -> Iterator[Job]:
    style = config.figures.matplotlib_settings()
    for drawing in drawings(config):
        yield Job(
            outputs.files_of(drawing, config),
            {"tables": outputs.in_tables(drawing.figure.reads)},
            {"matplotlib": style, "arguments": list(drawing.arguments)},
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
    jobs += [Job(["provenance.json"]), Job(["config.json"], config=resolved, whole_run=whole_run)]
    return {job.name: job for job in jobs}
