"""The rule `page`."""

import json
from pathlib import Path

from clearway.files import write_text
from clearway.pipeline.tables import Tables
from clearway.report.page import render_page
from clearway.verification.comparison import compare
from clearway.verification.expected import expected_files
from clearway.workflow.script import run


def main(
    config: Path,
    provenance: Path,
    tables: list[Path],
    figures: list[Path],
    results: Path,
    output: Path,
) -> None:
    """Write the one-page report. It also says whether the results folder matches the reference."""
    expected = expected_files(results, is_whole=True)
    comparison = compare(results, expected, pending=["report.html"])
    page = render_page(
        config.read_text(encoding="utf-8"),
        json.loads(provenance.read_bytes()),
        Tables(tables),
        figures,
        comparison,
        results / "tables.xlsx",
    )
    write_text(output, page)


if __name__ == "__main__":
    run(main)
