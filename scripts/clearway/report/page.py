"""Fill the report's template from the tables and figures."""

import base64
import json
import math
from pathlib import Path
from typing import Any

import jinja2

from clearway.figures import catalogue
from clearway.files import write_text
from clearway.model import formatting, published
from clearway.pipeline import verdicts
from clearway.pipeline.config import Config
from clearway.pipeline.provenance import resolved
from clearway.pipeline.tables import Tables


def _is_known(value: Any) -> bool:
    return isinstance(value, int | float) and not math.isnan(value)


def _plus_minus(value: Any, error: Any) -> str:
    return formatting.format_measurement(value, error) if _is_known(value) else "not measured"


def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.tests["known"] = _is_known
    environment.filters |= {
        "duration": formatting.format_duration,
        "figures": formatting.format_number,
    }
    environment.globals |= {
        "plus_minus": _plus_minus,
        "result": lambda table, key: _plus_minus(table[key], table[f"{key}_stderr"]),
        "mean_time": lambda log10, error: formatting.format_time(log10 * math.log(10), error),
        "published": published,
        "verdicts": verdicts,
        "catalogue": catalogue,
    }
    return environment


def _images(config: Config, results: Path) -> dict[str, str]:
    return {
        stem: base64.b64encode((results / "figures" / f"{stem}.png").read_bytes()).decode()
        for stems in catalogue.figure_stems(config).values()
        for stem in stems
    }


def report(config: Config, results: Path) -> None:
    """Write report.html, with every picture inside it."""
    tables, images = Tables(results), _images(config, results)
    points = tables.csv("mfpt")
    answers = tables.csv("scenarios").query("given").to_dict("records") if config.scenarios else []
    template = _environment().get_template("report.html")
    page = template.render(
        config=config,
        config_text=json.dumps(resolved(config), indent=1, ensure_ascii=False),
        provenance=json.loads((results / "provenance.json").read_bytes()),
        claims=tables.csv("claims").to_dict("records"),
        fit=tables.json("fit"),
        limit=tables.json("limit"),
        capacitances=tables.csv("capacitance").to_dict("records"),
        totals=points.groupby("method").samples.agg(["size", "sum"]).to_dict("index"),
        doubtful=points[points.warning != ""].to_dict("records"),
        scenarios=list(zip(config.scenarios, answers, strict=True)),
        collapse=tables.json("collapse") if "new_collapse" in images else None,
        images=images,
    )
    write_text(results / "report.html", page)
