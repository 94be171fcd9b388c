"""Write the files that are derived from the code, and those that come from the shipped runs."""

import gzip
import json
import math
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Any

from clearway import __version__, read_shard
from clearway.location import PROJECT
from clearway.pipeline.records import Records
from clearway.pipeline.tables import Tables
from clearway.studies import verdicts
from clearway.studies.registry import Config, drawings, load_plan
from clearway.verification.reference import SHIPPED, Reference, samples_digest, table_columns

_BOUNDS = {"exclusiveMinimum": ">", "minimum": "≥", "exclusiveMaximum": "<", "maximum": "≤"}
_KINDS = {"integer": "integer", "number": "number", "string": "text"}
_PICTURE_SCALE = 0.75


def _kind(schema: dict[str, Any]) -> str:
    if schema.keys() <= {"default", "description", "title"}:
        return "anything"
    if "anyOf" in schema:
        return ", or ".join(_kind(one) for one in schema["anyOf"] if one.get("type") != "null")
    if "$ref" in schema or "additionalProperties" in schema:
        return "mapping"
    if "const" in schema:
        return f"`{schema['const']}`"
    if "items" in schema:
        return f"list: {_kind(schema['items'])}"
    if "enum" in schema:
        return ", ".join(f"`{value}`" for value in schema["enum"])
    bounds = [f"{sign} {schema[key]:.3g}" for key, sign in _BOUNDS.items() if key in schema]
    return (
        f"{_KINDS[schema['type']]} {', '.join(bounds)}".replace("e+0", "e")
        .replace("e+", "e")
        .strip()
    )


def _table(section: dict[str, Any]) -> str:
    rows = ["| Key | Values | Default | Meaning |", "|---|---|---|---|"]
    for key, schema in section["properties"].items():
        if "description" in schema:
            default = json.dumps(schema["default"]) if "default" in schema else "required"
            default = re.sub(r'\.0\b|"|^null$', "", default)
            meaning = schema["description"].replace("\n", " ")
            rows.append(f"| `{key}` | {_kind(schema)} | {default} | {meaning} |")
    return "\n".join(rows)


def key_reference() -> str:
    """A table of keys for each section of the config."""
    schema = Config.model_json_schema()
    parts = ["### Top level", _table(schema)]
    for name, field in schema["properties"].items():
        if reference := field.get("items", field).get("$ref"):
            section = schema["$defs"][reference.split("/")[-1]]
            is_list = " The section is a list of these." * ("items" in field)
            if name == "conditions":  # whose keys for a system are those of a scenario
                own = (
                    section["properties"].keys() - schema["$defs"]["Scenario"]["properties"].keys()
                )
                section["properties"] = {k: v for k, v in section["properties"].items() if k in own}
                is_list = " They are a scenario's, with `deadline`. These are its other keys."
            parts += [f"### `{name}`", section["description"] + is_list, _table(section)]
        if name == "scenarios":
            section = schema["$defs"]["SpeciesKeys"]
            parts += ["### A scenario's `species`", section["description"], _table(section)]
    return "\n\n".join(parts)


def _with_generated(path: Path, text: str, label: str = "generated") -> str:
    head, start, rest = path.read_text(encoding="utf-8").partition(f"<!-- {label} -->\n")
    _, end, tail = rest.partition("<!-- end -->")
    return f"{head}{start}{text}\n{end}{tail}"


def derived_files() -> dict[Path, str]:
    """What each file that follows from the code should hold."""
    reference = PROJECT / "config/README.md"
    schema = json.dumps(Config.model_json_schema(), indent=1, ensure_ascii=False)
    citation = (PROJECT / "CITATION.cff").read_text(encoding="utf-8")
    return {
        PROJECT / "CITATION.cff": re.sub(r"(?m)^version: .*", f"version: {__version__}", citation),
        PROJECT / "workflow/schemas/config.schema.json": schema + "\n",
        reference: _with_generated(reference, key_reference()),
    }


def claims_table(results: Path) -> str:
    """The claims of a run, as Markdown."""
    from clearway.formatting import format_measurement

    claims = Tables.in_folder(results).csv("claims", verdicts.TEXT_COLUMNS).to_dict("records")
    lines = [f"- {line}" for line in verdicts.tally(claims)]
    for question, words in verdicts.QUESTIONS.items():
        lines += [
            "",
            f"### {words}",
            "",
            "| Claim | Paper | Here | Verdict | Note |",
            "|---" * 5 + "|",
        ]
        for row in (row for row in claims if row["question"] == question):
            paper = f"{row['paper']:g}".replace("e+0", "e")
            ours = format_measurement(row["value"], row["stderr"])
            verdict = f"{row['verdict']} (not counted)" if row["restates"] else row["verdict"]
            grounds = verdicts.grounds(row)
            note = f"{row['note']} {grounds}".strip()
            if row["choices"]:
                note += f" By choice: {row['choices']}."
            lines.append(f"| {row['claim']} | {paper} | {ours} | {verdict} | {note} |")
    return "\n".join([*lines, "", "### The rule", "", textwrap.fill(verdicts.RULE, 100)])


def mechanisms_table(results: Path) -> str:
    """What it would take, as Markdown."""
    from clearway.formatting import format_measurement

    lines = ["| Mechanism | Enough for 5 s | Note |", "|---|---|---|"]
    for row in Tables.in_folder(results).csv("what_it_takes", ["note"]).to_dict("records"):
        if math.isnan(row["value"]):
            value = "none"
        elif row["unit"] == "may stay inside":
            value = f"Up to {row['value']:g} molecules may stay inside"
            if row["stderr"]:
                value += f" (± {math.ceil(row['stderr'])})"
        else:
            value = f"{format_measurement(row['value'], row['stderr'])} {row['unit']}"
        lines.append(f"| {row['mechanism']} | {value} | {row['note']} |")
    return "\n".join(lines)


def copy_results() -> None:
    """Put the default run's pictures and claims in the docs."""
    from PIL import Image

    config, page = load_plan().config, PROJECT / "docs/results.md"
    results = Path(config.results_dir)
    page.write_text(_with_generated(page, claims_table(results)), encoding="utf-8")
    page.write_text(
        _with_generated(page, mechanisms_table(results), "mechanisms"), encoding="utf-8"
    )
    for stem, _, figure, _ in drawings(config):
        if figure.is_animated:
            shutil.copy(results / "figures" / f"{stem}.gif", PROJECT / "docs/figures")
        picture = Image.open(results / "figures" / f"{stem}.png").convert("RGB")
        width = round(picture.width * _PICTURE_SCALE)
        picture.thumbnail((width, 10 * width), Image.Resampling.LANCZOS)
        picture.quantize(256).save(PROJECT / "docs/figures" / f"{stem}.png", optimize=True)


def as_shown(printed: str, shown: str) -> str:
    """All that a command printed, or if the page ends it with "…", the lines that it names."""
    if not shown.endswith("…\n"):
        return printed
    labels = [line.partition("  ")[0] for line in shown.splitlines()[:-1]]
    lines = {
        label: text.strip() for label, _, text in (s.partition("  ") for s in printed.splitlines())
    }
    width = max(map(len, labels))
    return "".join(f"{label:<{width}}  {lines[label]}\n" for label in labels) + "…\n"


def _answered(block: re.Match[str]) -> str:
    """A block of commands, each followed by what it prints now."""
    text = ""
    for command, shown in re.findall(r"(?m)^(\$ (?:.*\\\n)*.*\n)((?:(?!\$ |```).*\n)*)", block[0]):
        words = shlex.split(command.replace("\\\n", ""))[1:]
        printed = subprocess.check_output([sys.executable, "-m", *words], encoding="utf-8")
        text += command + as_shown(printed, shown)
    return f"```console\n{text}```"


def run_examples() -> None:
    """Run the commands that the docs show."""
    for page in (PROJECT / "README.md", *PROJECT.glob("docs/*.md")):
        text = re.sub(r"(?s)```console\n.*?```", _answered, page.read_text(encoding="utf-8"))
        page.write_text(text, encoding="utf-8")


def write_reference() -> None:
    """Digest both shipped configs' runs. Only today's engines may have drawn their samples."""
    new = Reference({}, {})
    for plan in (load_plan(), load_plan([PROJECT / "config/quick.yaml"])):
        shards = plan.shards(plan.samples)
        if older := [one.name for one in shards if not one.path(plan.results).exists()]:
            sys.exit(
                f"error: {older[0]} was not drawn: delete {plan.results}/samples and run again"
            )
        for shard in shards:
            new.shards[shard.name] = samples_digest(read_shard(shard.path(plan.results))[1])
        for name, record in Records(plan.results).by_output.items():
            if record.recipe and (plan.results / name).exists():
                new.tables[f"{name} {record.recipe}"] = table_columns(plan.results / name)
    # An entry is never changed, so that earlier releases' results can still be checked. A result
    # that is meant to change gets a new name, from its engine's version or its analysis's revision.
    old = Reference.read()
    both = Reference(new.shards | old.shards, new.tables | old.tables)
    text = json.dumps(both._asdict(), separators=(",", ":"), sort_keys=True)
    SHIPPED.write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    for path, text in derived_files().items():
        path.write_text(text, encoding="utf-8")
    copy_results()
    write_reference()
    run_examples()
