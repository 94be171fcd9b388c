"""Drawing one of the workflow's figures, and saving it with its data."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from clearway.pipeline.tables import write_csv
from clearway.plotting.pictures import styled
from clearway.plotting.plot import Plot


def render(
    draw: Callable[[], Plot],
    pictures: Sequence[Path],
    data: Path,
    overlay: Mapping[str, Any] | None = None,
) -> None:
    """Call `draw` in our style, under any `overlay`, and save the picture and what it plots."""
    with styled(overlay):
        plot = draw()
        for path in pictures:
            if plot.animate and path.suffix == ".gif":
                plot.animate(path)
            else:
                plot.figure.write(path)
        write_csv(data, plot.data().to_dict("records"))
