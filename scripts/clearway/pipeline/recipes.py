"""A table's recipe: a digest of all that its values follow from, but not of the code.

Two tables with one recipe should hold the same values, on any machine, and that is how
`clearway verify` finds a table's reference. The recipe is kept in a hidden file beside the table.
It plays no part in deciding what is out of date.
"""

import glob
import hashlib
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from clearway.files import write_text

# Release 1.0.0 kept the recipes among other lines, in these files.
_RELEASED_FILES = "receipts/seals/**/*.txt"
_RELEASED_LINE = re.compile(r"^recipe (\S+) (\w+)$", re.MULTILINE)


def _recipe_file(table: Path) -> Path:
    return table.with_name(f".{table.name}.recipe")


def _text_of(path: Path) -> str:
    """Read a file of recipes. One that is lost or cannot be read has none."""
    try:
        return path.read_text("utf-8", "replace")
    except OSError:
        return ""


def _recipe_of(table: Path) -> str | None:
    text = _text_of(_recipe_file(table)).strip()
    return text if re.fullmatch("[0-9a-f]{16}", text) else None


def record_recipe(
    outputs: Iterable[Path],
    rule: str,
    *,
    arguments: Sequence[str] = (),
    config: Mapping[str, Any] | None = None,
    samples: Sequence[tuple[str, int, int, int]] = (),
    tables: Iterable[Path] = (),
) -> None:
    """Record what a rule made some tables from: config sections, samples and other tables."""
    parts = rule, arguments, config or {}, samples, [_recipe_of(table) for table in tables]
    digest = hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]
    for output in outputs:
        write_text(_recipe_file(output), f"{digest}\n")


def recorded(results: Path) -> dict[str, str]:
    """Return the recipe of each table that has one, by its path in the results folder."""
    recipes: dict[str, str] = {}
    for file in results.glob(_RELEASED_FILES):
        recipes.update(_RELEASED_LINE.findall(_text_of(file)))
    for name in glob.glob("tables/**/.*.recipe", root_dir=results, recursive=True):
        file = results / name
        table = file.with_name(file.stem.removeprefix("."))
        recipes[table.relative_to(results).as_posix()] = _recipe_of(table) or ""
    return recipes
