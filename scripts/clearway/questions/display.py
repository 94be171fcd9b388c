"""How any answer is laid out, as text for a terminal and as a table for a notebook."""

import html
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

from clearway import __version__

# An answer is a pair: the object that `--json` prints, and the lines of text by their labels.
Answer = tuple[dict[str, Any], dict[str, str]]
Row = dict[str, Any]  # one of a table of answers, by column

# What every error of an answer covers, unless the inputs themselves are given as uncertain.
FOR_EXACT_INPUTS = "for exactly these inputs"
ERRORS_LINE = {"±": f"is one standard error of the simulation, {FOR_EXACT_INPUTS}"}


def merged(*parts: Answer) -> Answer:
    """Join several parts of an answer into one."""
    return (
        {key: value for values, _ in parts for key, value in values.items()},
        {label: text for _, lines in parts for label, text in lines.items()},
    )


def with_origin(answer: Answer, seed: int) -> Answer:
    """Add what it takes to get an answer again: its seed, and the version that gave it."""
    return merged(answer, ({"seed": seed, "version": __version__}, {}))


def _with_warning(answer: Answer) -> dict[str, str]:
    values, lines = answer
    return lines | {"Warning": values["warning"]} if values.get("warning") else lines


def as_text(answer: Answer) -> str:
    """Write an answer's lines and its warning, with their labels in a column."""
    lines = _with_warning(answer)
    width = max(map(len, lines))
    return "\n".join(f"{label:<{width}}  {text}" for label, text in lines.items())


def aligned(rows: Sequence[Mapping[str, str]]) -> str:
    """Lay out some rows of text in columns, under their headings."""
    fullest = max(rows, key=len)
    headings = list(fullest)
    lines = [headings, *([row.get(heading, "") for heading in headings] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


class Printed:
    """A result that IPython shows as it prints."""

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(str(self))


class Readable(Printed, ABC):
    """A result that prints, and shows in a notebook, as its answer."""

    @abstractmethod
    def answer(self) -> Answer:
        """Return what the command line would say, as a mapping and as labelled lines."""

    def __str__(self) -> str:
        return as_text(self.answer())

    def _repr_html_(self) -> str:
        row = '<tr><th style="text-align: left">{}</th><td style="text-align: left">{}</td></tr>'
        lines = _with_warning(self.answer()).items()
        rows = (row.format(html.escape(label), html.escape(text)) for label, text in lines)
        return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'
