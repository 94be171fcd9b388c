"""The command that films a clearing."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

import clearway
from clearway.cli import options, output
from clearway.errors import InputError
from clearway.files import as_utf8, write_text
from clearway.pipeline.tables import frame_csv_text
from clearway.questions.film.result import checked_name
from clearway.questions.film.script import DEFAULT_FRAMES

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS_IN_A_SHEET = 2**20 - 1


def _write_tracks(path: Path, tracks: "pd.DataFrame") -> None:
    if path.suffix.lower() == ".xlsx":
        if len(tracks) > _MOST_ROWS_IN_A_SHEET:
            raise InputError(f"{path}: cannot hold {len(tracks):,} rows: write a .csv")
        output.write_table(path, tracks.to_dict("records") or [dict.fromkeys(tracks)], "tracks")
    elif path != output.STANDARD_OUTPUT:
        write_text(path, frame_csv_text(tracks))


@click.command()
@options.system_options
@options.single(
    "--duration", metavar="TIME", help="The whole film's, such as 100ms.  [default: to refill]"
)
@options.single("--frames", metavar="NUMBER", default=DEFAULT_FRAMES, help="An odd number.")
@options.single("--seed", metavar="NUMBER", default=0)
@output.files_option(
    "--output",
    "films",
    checked_name,
    "Write the animation (.gif, or .mp4 with ffmpeg) or the still figure (.png, .pdf or .svg).",
)
@output.csv_option("the tracks, as trackpy takes them")
def film(films: list[Path], tables: list[Path], **flags: Any) -> None:
    """Film the particles around a moment at which the region is clear, however rare that is.

    The clear moment is the middle frame, at time 0. It is picked at random, and need not be the
    first. The tracks are in s and µm if the system has units, and else in L0^2/D and L0.
    """
    filming = options.taken(flags, "duration", "frames", "seed")
    if click.get_current_context().get_parameter_source("frames") == ParameterSource.DEFAULT:
        del filming["frames"]
    with output.plain_warnings():
        found = clearway.film(flags, **filming)
    with output.after_writing(
        (tables, lambda path: _write_tracks(path, found.tracks)), (films, found.save)
    ):
        if output.STANDARD_OUTPUT in tables:
            click.echo(as_utf8(frame_csv_text(found.tracks)), nl=False)
        else:
            output.show(found.answer(), as_json=False)
    if not (films or tables):
        output.warn("no file was written: give one, as in --output film.gif")
