"""Fill the report's template from the tables and figures."""

import base64
import gzip
import io
import math
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import pandas as pd
from PIL import Image, ImageSequence

from clearway import formatting
from clearway.inputs import grammar
from clearway.inputs.keys import standard_term
from clearway.inputs.sheets.answer_columns import column_for
from clearway.location import PACKAGE
from clearway.methods.method import METHODS
from clearway.model.specification import PARAMETERS
from clearway.pipeline.tables import Tables, read_csv
from clearway.questions.film.script import time_to_refill
from clearway.questions.mean_time.sensitivity import sensitivity_line
from clearway.questions.mean_time.wording import hold_up_line
from clearway.questions.system_wording import described
from clearway.questions.uncertainty.result import quantile_text, uncertainty_answer
from clearway.report.summary import warnings
from clearway.studies import outputs, parts, registry, verdicts
from clearway.studies.extensions.uncertainty.study import stored_summary
from clearway.studies.paper.t_cell.study import T_CELL, TIME_SCALE
from clearway.theory import published
from clearway.verification.outcome import Comparison

_MEDIA = {
    "png": "image/png",
    "pdf": "application/pdf",
    "csv": "text/csv",
    "gz": "application/gzip",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_MARKUP = r"<script.*?</script>|<style.*?</style>|<pre.*?</pre>|<[^>]*>"
_AMOUNT = r"(?<![\w&#.,])\d[\d.,]* (?:[nµm]?[sm]|min|h|days|years|kT)[²³]?(?:/s)?(?!\w)"
_LARGEST_PLAIN = 500_000  # bytes of CSV. A larger table, such as the likelihood's, is compressed.
_LARGEST_COMPRESSED = 2_000_000


def _is_known(value: Any) -> bool:
    return isinstance(value, int | float) and not math.isnan(value)


def _plus_minus(value: Any, error: Any) -> str:
    if not _is_known(value):
        return "not measured"
    return formatting.as_printed(formatting.format_measurement(value, error))


def _printed(write: Callable[..., str]) -> Callable[..., str]:
    """Return a way of writing numbers that gives their powers of ten as they would be printed."""
    return lambda *values: formatting.as_printed(write(*values))


def _mean_time(log10: float, error: float, is_approximate: bool = False) -> str:
    time = formatting.format_time(log10 * formatting.LN_10, error, is_approximate)
    return formatting.as_printed(time)


def _quantity(typed: str) -> str:
    """Write a quantity that was typed on a keyboard as it would be printed."""
    number, unit = grammar.split(typed) or (math.nan, "")
    return f"{formatting.as_printed(f'{number:.6g}')} {formatting.format_unit(unit)}"


def _sampled(points: pd.DataFrame) -> str:
    """Say how a table's points were measured: with how many samples, and by which methods."""
    phrases = []
    for name, counts in points.groupby("method").samples:
        amount = " to ".join(f"{count:,}" for count in sorted({counts.min(), counts.max()}))
        noun = "samples" if METHODS[str(name)].draws_passage_times else "trials"
        phrases.append(f"{amount} {noun} a point by the {name} method")
    return ", and ".join(phrases)


def _environment() -> jinja2.Environment:
    folders = "report/templates", "studies/paper", "studies/extensions"
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([PACKAGE / folder for folder in folders]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.tests["known"] = _is_known
    environment.filters |= {
        "chance": _printed(formatting.format_probability),
        "duration": _printed(formatting.format_duration),
        "figures": _printed(formatting.format_number),
        "printed": formatting.as_printed,
        "quantity": _quantity,
        "standard_term": standard_term,
        "unit": formatting.format_unit,
    }
    environment.globals |= {
        "plus_minus": _plus_minus,
        "result": lambda table, key: _plus_minus(table[key], table[f"{key}_stderr"]),
        "mean_time": _mean_time,
        "log10": math.log10,
        "features": lambda physical: described(physical.system, physical, physical.description)[1],
        "uneven": lambda row, physical: hold_up_line(
            row._asdict(), physical.system, physical.description
        ),
        "spread_of": lambda tables, slug: uncertainty_answer(stored_summary(tables, slug)),
        "sampled": _sampled,
        "download": _download,
        "quantile_text": quantile_text,
        "t_cell_sensitivity": lambda: sensitivity_line(T_CELL)["Sensitivity"],
        "t_cell_half_time": lambda: TIME_SCALE * time_to_refill(T_CELL, 0.5),
        "pi": math.pi,
        "column_for": column_for,
        "published": published,
        "verdicts": verdicts,
        "parts": parts,
    }
    return environment


class Download(NamedTuple):
    """A file, as a link holds it, so that the page can be sent on alone."""

    name: str
    address: str  # which is empty if the file is too large
    path: str  # in the results folder


def _download(file: Path, folder: str) -> Download:
    contents = file.read_bytes()
    name = file.name
    if file.suffix == ".csv" and len(contents) > _LARGEST_PLAIN:
        contents = gzip.compress(contents, mtime=0)
        name += ".gz"
    address = f"data:{_MEDIA[name.rpartition('.')[2]]};base64,{base64.b64encode(contents).decode()}"
    is_too_large = name.endswith(".gz") and len(contents) > _LARGEST_COMPRESSED
    return Download(name, "" if is_too_large else address, f"{folder}/{file.name}")


def _frames(animation: Path) -> list[dict[str, Any]]:
    """Part a GIF into its frames, each with how long it is shown, so that a reader can pause it."""
    frames = []
    with Image.open(animation) as picture:
        palette = picture.copy()
        for frame in ImageSequence.Iterator(picture):
            file = io.BytesIO()
            still = frame.convert("RGB").quantize(palette=palette, dither=Image.Dither.NONE)
            still.save(file, "PNG")
            address = f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
            frames.append({"address": address, "milliseconds": picture.info["duration"]})
    return frames


def _figure_files(by_name: Mapping[str, Path], stem: str) -> dict[str, Any]:
    """Return a figure's files by their endings, and the shape of its picture."""
    files = {end: _download(by_name[f"{stem}.{end}"], "figures") for end in outputs.FIGURE_ENDINGS}
    with Image.open(by_name[f"{stem}.png"]) as picture:  # so that no link's target moves
        shape = {"width": picture.width, "height": picture.height}
    animation = by_name.get(f"{stem}.gif")
    return {**files, "shape": shape, "frames": _frames(animation) if animation else []}


def _with_units_kept_by_their_numbers(page: str) -> str:
    """Keep a line from breaking between a number and its unit, and leave the text as it is."""
    return re.sub(
        f"{_MARKUP}|({_AMOUNT})",
        lambda found: f'<span class="amount">{found[0]}</span>' if found[1] else found[0],
        page,
        flags=re.DOTALL,
    )


def render_page(
    config_text: str,
    provenance: dict[str, Any],
    tables: Tables,
    figure_files: Iterable[Path],
    comparison: Comparison,
    workbook: Path,
) -> str:
    """Return the report's HTML, with every figure inside it."""
    config = registry.Config.model_validate_json(config_text)
    drawings = registry.drawings(config)
    by_name = {file.name: file for file in figure_files}
    points = pd.concat(
        read_csv(file) for name, file in tables.files.items() if name.startswith("points/")
    )
    points = points.drop_duplicates([*points.columns.intersection(list(PARAMETERS)), "method"])
    template = _environment().get_template("report.html")
    page = template.render(
        config=config,
        config_text=config_text,
        provenance=provenance,
        tables=tables,
        studies=registry.active_studies(config),
        drawings=drawings,
        files={drawing.stem: _figure_files(by_name, drawing.stem) for drawing in drawings},
        has_calculator="calculator.json" in tables.files,
        omissions=list(outputs.omissions(config)),
        claims=tables.csv("claims", verdicts.TEXT_COLUMNS).to_dict("records"),
        totals=points.groupby("method").samples.agg(["size", "sum"]).to_dict("index"),
        comparison=comparison,
        doubtful=warnings(tables),
        workbook=_download(workbook, "."),
    )
    return _with_units_kept_by_their_numbers(page)
