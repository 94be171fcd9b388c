"""The rule `figure`."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from clearway.pipeline.job import Job
from clearway.pipeline.tables import Tables
from clearway.workflow.script import run


def main(
    module: Path,
    tables: list[Path],
    arguments: list[str],
    pdf: Path,
    png: Path,
    data: Path,
    other_formats: Sequence[Path] = (),
    style: Path | None = None,
) -> list[str]:
    """Draw a figure with the function `draw` of a study's module, and save it with its data.

    It returns any warnings about the picture.
    """
    # Matplotlib must not be imported until `run` has cleared a notebook's MPLBACKEND.
    from clearway.pipeline.render import render

    draw = import_module(".".join(["clearway.studies", *module.with_suffix("").parts[-3:]])).draw
    overlay = Job.read(style).config["matplotlib"] if style else None
    pictures = [pdf, *other_formats, png]
    return render(lambda: draw(Tables(tables), *arguments), pictures, data, overlay)


if __name__ == "__main__":
    run(main)
