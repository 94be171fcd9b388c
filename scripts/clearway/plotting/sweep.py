"""A sweep: the mean time against one parameter, with the deadline."""

import textwrap

import numpy as np
import pandas as pd

from clearway.formatting import format_duration
from clearway.plotting import style
from clearway.plotting.plot import LN_10, Plot

_PLAIN_UNITS = {
    "barrier": "kT", "radius": "L0", "half_width": "L0", "size": "L0",
    "diffusivity": "D", "anywhere": "in powers of L0",
    "off_rate": "D/L0²", "binding_rate": "D/L0²",
}  # fmt: skip
_LOG_FROM = 30  # values that span this factor get a logarithmic axis


def draw_sweep(rows: pd.DataFrame, title: str = "") -> Plot:
    """Draw a sweep's table. A value at which T is 0 has no place on it."""
    first = rows.iloc[0]
    species, _, key = first.parameter.rpartition(".")
    unit = first.unit or _PLAIN_UNITS.get(key, "")
    in_seconds = first.time_unit == "s"
    label = key.replace("_", " ").capitalize()
    if species:
        label += f" of {species}"
    if unit:
        label += f" ({unit})"
    plot = Plot((label, f"log10 T ({first.time_unit})"))
    (panel,) = plot.panels
    x = pd.to_numeric(rows.value, errors="coerce").to_numpy(float)
    if not np.isfinite(x).all():  # words, or binding at once
        x = np.arange(len(rows), dtype=float)
        panel.axes.set_xticks(x, [str(value) for value in rows.value])
    elif x.min() > 0 and x.max() > _LOG_FROM * x.min():
        panel.axes.set_xscale("log")
    elif key in ("at_most", "dim", "sites"):
        panel.axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    y = rows.log10_mfpt.astype(float)
    errors = rows.relative_error / LN_10
    panel.points("measured", x, y, errors, rows.method, style.colour(0))
    if "deadline" in rows:
        time = format_duration(first.deadline) if in_seconds else f"{first.deadline:g}"
        panel.deadline(f"deadline: {time}", first.deadline)
    panel.finish("", "Mean time $T$ (s)" if in_seconds else style.TIME_IN_REGION_UNITS, "best")
    # Names are the user's text, so a dollar sign in one must not start mathematics.
    as_text = {"parse_math": False, "family": style.fonts_for_any_script()}
    panel.axes.set_xlabel(textwrap.fill(label, 50), **as_text)  # type: ignore[arg-type]
    panel.axes.set_title(textwrap.fill(title, 45), **as_text)  # type: ignore[arg-type]
    return plot
