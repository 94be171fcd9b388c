"""The rule `figure`."""

from importlib import import_module
from pathlib import Path

from clearway.pipeline.tables import Tables
from clearway.workflow.script import run


def main(
    module: Path, tables: list[Path], arguments: list[str], pdf: Path, png: Path, data: Path
) -> None:
    """Draw a figure with the function `draw` of a study's module, and save it with its data."""
    # Matplotlib must not be imported until `run` has cleared a notebook's MPLBACKEND.
    from clearway.plotting.render import render

    draw = import_module(f"clearway.studies.{module.parent.name}.{module.stem}").draw
    render(lambda: draw(Tables(tables), *arguments), pdf, png, data)


if __name__ == "__main__":
    run(main)
