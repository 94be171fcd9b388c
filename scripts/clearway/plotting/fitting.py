"""Making a figure's text fit, whatever the width and the font, and saying what still does not."""

import textwrap
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.transforms import Bbox, BboxBase

_SLACK = 1.0  # pixels
_OVERHANG = 1.1  # how much longer than its axis a label can be, in a figure's margins
_MOST_COLUMNS = 4  # of a legend that stands below the axes


def _is_within(inner: BboxBase, outer: BboxBase) -> bool:
    roomy = outer.padded(_SLACK)
    return roomy.contains(*inner.min) and roomy.contains(*inner.max)


def _wrap(text: Text, room: float) -> bool:
    """Break a text that is longer than so many pixels, between words. Return whether it was."""
    length = max(text.get_window_extent().size)
    if length <= room or "\n" in text.get_text():
        return False
    # A space within a formula is no place to break.
    parts = text.get_text().split("$")
    whole = "$".join(part.replace(" ", "\0") if i % 2 else part for i, part in enumerate(parts))
    width = round(1.15 * len(whole) / np.ceil(length / room))
    lines = textwrap.wrap(whole, width, break_long_words=False, break_on_hyphens=False)
    text.set_text("\n".join(lines).replace("\0", " "))
    return len(lines) > 1


def wrap_labels(axes: Axes, overhang: float = 1.0) -> bool:
    """Break the labels that are longer than their axes allow. Return whether any was."""
    across = _wrap(axes.xaxis.label, overhang * axes.bbox.width)
    return _wrap(axes.yaxis.label, overhang * axes.bbox.height) or across


def _hides_data(legend: Legend, axes: Axes) -> bool:
    """Whether a legend sticks out of its axes, or lies over a point or a curve."""
    whole = legend.get_window_extent()
    # Each entry reaches from the legend's left edge, where its symbol is, to the end of its text.
    texts = (text.get_window_extent() for text in legend.get_texts())
    entries = [Bbox.from_extents(whole.x0, box.y0, box.x1, box.y1) for box in texts]
    contours = (each for each in axes.collections if isinstance(each, ContourSet))
    paths = [line.get_path() for line in axes.lines]
    paths += [path for each in contours for path in each.get_paths()]
    places = (axes.transData.transform(path.vertices) for path in paths)
    is_over_data = any(entry.count_contains(own) for own in places for entry in entries)
    return is_over_data or not _is_within(whole, axes.bbox)


def _entries(legend: Legend) -> dict[str, Any]:
    texts = (text.get_text() for text in legend.get_texts())
    return dict(zip(texts, legend.legend_handles, strict=True))


def _move_below(figure: Figure, legends: list[Legend]) -> None:
    """Join some legends below the axes, in as many columns as fit. The figure grows to hold it."""
    entries = {label: handle for legend in legends for label, handle in _entries(legend).items()}
    freed = sum(legend.get_window_extent().height for legend in legends if legend in figure.legends)
    is_mathematics = all(text.get_parse_math() for one in legends for text in one.get_texts())
    for legend in legends:
        legend.remove()
    for columns in range(_MOST_COLUMNS, 0, -1):
        legend = figure.legend(
            entries.values(), entries, loc="outside lower center", ncols=columns, columnspacing=1
        )
        for text in legend.get_texts():
            text.set_parse_math(is_mathematics)
        if columns == 1 or legend.get_window_extent().width < figure.bbox.width:
            break
        legend.remove()
    handles = legend.get_window_extent().width
    handles -= max(text.get_window_extent().width for text in legend.get_texts())
    for text in legend.get_texts() if columns == 1 else []:
        _wrap(text, figure.bbox.width - handles)
    added = legend.get_window_extent().height - freed
    figure.set_figheight(figure.get_figheight() + added / figure.dpi)


def _tick_labels_touch(axes: Axes) -> bool:
    low, high = sorted(axes.get_xlim())
    shown = [text for text in axes.get_xticklabels() if low <= text.get_position()[0] <= high]
    boxes = [text.get_window_extent() for text in shown if text.get_text()]
    return any(first.overlaps(second) for first, second in pairwise(boxes))


def fit_text(figure: Figure) -> list[str]:
    """Wrap long labels, and move a legend that is in the way. List what still does not fit."""
    figure.draw_without_rendering()
    legends = [(legend, axes) for axes in figure.axes if (legend := axes.get_legend())]
    in_the_way = [legend for legend, axes in legends if _hides_data(legend, axes)]
    if len(legends) > 2:  # Each panel's own legend would lose its meaning elsewhere.
        in_the_way = []
    is_cut = any(not _is_within(one.get_window_extent(), figure.bbox) for one in figure.legends)
    if in_the_way or is_cut:
        _move_below(figure, [*in_the_way, *figure.legends])
    wrapped = [axes for axes in figure.axes if wrap_labels(axes, _OVERHANG)]
    if wrapped or in_the_way or is_cut:
        figure.draw_without_rendering()

    problems = []
    if not _is_within(figure.get_tightbbox().transformed(figure.dpi_scale_trans), figure.bbox):
        problems.append("some text is cut off")
    if any(axes.get_legend() and _hides_data(legend, axes) for legend, axes in legends):
        problems.append("a legend does not fit its panel")
    if any(map(_tick_labels_touch, figure.axes)):
        problems.append("the labels of some ticks overlap")
    return problems
