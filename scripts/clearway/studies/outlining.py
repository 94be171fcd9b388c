"""Planning a config, and writing down what the rules need of it. See workflow/outline.py."""

from collections.abc import Sequence
from typing import Any

from clearway.config.layers import Layer
from clearway.formatting import format_count
from clearway.methods.method import METHODS
from clearway.pipeline.batches import Batch
from clearway.pipeline.plan import Plan
from clearway.pipeline.shards import describe_shards
from clearway.studies import outputs, registry
from clearway.studies.jobs import jobs_of
from clearway.studies.registry import FIGURES, STUDIES


def _batch(batch: Batch) -> dict[str, Any]:
    return {
        "shards": describe_shards(batch.shards),
        "seconds": batch.seconds,
        "minutes": batch.minutes,
        "megabytes": batch.megabytes,
    }


def _receipts(plan: Plan) -> dict[str, list[str]]:
    """List the batches that draw the shards of each job that reads some."""
    return {
        f"tables/{analysis.tables[0]}": [
            name for name, batch in plan.batches.items() if study in batch.studies
        ]
        for study, analysis in outputs.analyses_of(plan)
        if analysis.reads_shards
    }


def _refusals(config: Any) -> dict[str, str]:
    """Say why each job and target that the config leaves out cannot be had, and how it can."""
    found: dict[str, str] = {}
    active = registry.active_studies(config)
    for name, study in STUDIES.items():
        if name in active:
            continue
        if not config.figures.keeps(study):
            remedy = config.figures.remedy(study.figures[0].name)
        else:
            remedy = study.if_idle or f"give the key {name} an entry"
        tables = outputs.in_tables(study.tables)
        found |= dict.fromkeys(tables, f"the config leaves out the study {name}: {remedy}")
    for name in FIGURES:
        if remedy := config.figures.remedy(name):
            refusal = f"the config leaves out {name}: {remedy}"
            found |= dict.fromkeys([name, f"figures/{name}.pdf"], refusal)
    return found


def _target_warnings(config: Any) -> dict[str, str]:
    lacking = [name for name in FIGURES if not outputs.figure_files(config, name)]
    found = {
        figure.name: f"the config has nothing for {figure.name} to draw: {study.if_idle}"
        for study in STUDIES.values()
        for figure in study.figures
        if figure.name in lacking
    }
    if of_the_paper := [name for name in lacking if name in outputs.PAPERS_FIGURES]:
        remedies = "; ".join(map(config.figures.remedy, of_the_paper))
        found["paper"] = f"the config leaves out some of the paper's figures: {remedies}"
    return found


def _drawings(config: Any) -> dict[str, dict[str, Any]]:
    """Describe each picture, with the figures that are left out, so that a rule can say so."""
    found: dict[str, dict[str, Any]] = {
        name: {} for name, figure in FIGURES.items() if figure.is_animated or not figure.stems
    }
    for stem, study, figure, arguments in registry.drawings(config):
        module = registry.figure_module(study, figure.name)
        found[stem] = {"module": module, "arguments": arguments, "title": figure.title}
    return found


def _omissions(config: Any) -> list[str]:
    if not (count := len(list(outputs.omissions(config)))):
        return []
    given = {"figures.omit": config.figures.omit, "figures.only": config.figures.only is not None}
    keys = " and ".join(key for key in given if given[key])
    return [f"Left out by {keys}: {format_count(count, 'part')} of the report, which lists them."]


def outline_values(layers: Sequence[Layer]) -> dict[str, Any]:
    """Plan a config, and return the fields of its outline. A fault in it raises InputError."""
    plan = registry.plan_layers(layers)
    config: Any = plan.config
    files_read = (section.files(layers) for section in registry.sections_in(config))
    analyses = (analysis for study in STUDIES.values() for analysis in study.analyses)
    return {
        "config": config.model_dump(mode="json", fallback=str),
        "files_read": {str(path): key for own in files_read for path, key in own.items()},
        "warnings": registry.warnings_about(config),
        "points": len(plan.samples),
        "batches": {name: _batch(batch) for name, batch in plan.batches.items()},
        "jobs": {name: job.text for name, job in jobs_of(plan).items()},
        "receipts": _receipts(plan),
        "simulated_studies": list(plan.studies),
        "extensions": [vars(analysis) for analysis in analyses if analysis.function],
        "targets": {name: outputs.target_files(plan, name) for name in outputs.NAMED_TARGETS},
        "figures": list(FIGURES),
        "drawings": _drawings(config),
        "animations": [name for name, figure in FIGURES.items() if figure.is_animated],
        "other_formats": outputs.other_formats(config),
        "refusals": _refusals(config),
        "target_warnings": _target_warnings(config),
        "omissions": _omissions(config),
        "engine_version": max(method.engine for method in METHODS.values()),
    }
