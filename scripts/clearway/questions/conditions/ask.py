"""`conditions`, which reads a table of systems and measures the mean time for each row."""

import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from clearway.errors import InputError
from clearway.inputs.description import Description
from clearway.inputs.sheets.rows import Condition, unused_values
from clearway.inputs.sheets.sheet import read_sheet
from clearway.inputs.units import Quantity
from clearway.progress import Progress, reporting
from clearway.questions.conditions.measure import beside, measure_conditions
from clearway.questions.conditions.result import SheetAnswers
from clearway.questions.sampling.goal import Goal
from clearway.questions.sampling.sampler import DEFAULT_BUDGET, Sampler

if TYPE_CHECKING:
    import pandas as pd


def _source(table: Any) -> "Path | pd.DataFrame":
    """Return a table as the sheet reader takes it, or refuse what is no table."""
    if isinstance(table, str | os.PathLike):
        return Path(table).expanduser()

    import pandas as pd  # slow to import, and a file is read without it

    if not isinstance(table, pd.DataFrame):
        raise InputError(f"the table must be a path or a DataFrame, not a {type(table).__name__}")
    return table


def _as_frame(found: SheetAnswers, source: "Path | pd.DataFrame") -> "pd.DataFrame":
    """Return the answers as a DataFrame. One that was given keeps its index and its types."""
    import pandas as pd

    if isinstance(source, Path):
        return pd.DataFrame(found.rows)
    sheet = found.sheet
    kept = [index for index in range(source.shape[1]) if index not in sheet.replaced]
    own = source.iloc[:, kept]
    taken = [*own.columns, *sheet.headings]
    ours = pd.DataFrame(
        [beside(taken, answer) for answer in found.answers],
        index=[row.number - 1 for row in sheet.rows],
    ).reindex(range(len(source)))  # an empty row stays, with no answer
    return own.assign(**{name: ours[name].to_numpy() for name in ours.columns})


def conditions(
    table: "str | os.PathLike[str] | pd.DataFrame",
    *,
    column: Mapping[str, str | None] | Iterable[str] | None = None,
    sheet: str | None = None,
    time: Quantity | None = None,
    deadline: Quantity | None = None,
    method: str = "auto",
    samples: int | None = None,
    precision: float | None = None,
    seed: int = 0,
    cores: int | None = None,
    budget: float = DEFAULT_BUDGET,
    progress: Progress | bool | None = None,
    as_frame: bool = True,
    **shared: Any,
) -> Any:
    """Measure the mean time for each row of a table.

    A column sets a parameter if its heading is that key, such as "radius (nm)" or "CD45.density".

    Parameters
    ----------
    table : path or pandas.DataFrame
        A CSV, TSV or XLSX file, or a DataFrame, with a system in each row.
    column : mapping, optional
        The key for any other heading, as in `{"CD45 density": "density"}`. None keeps one out.
    sheet : str, optional
        The name of a workbook's sheet. By default it is the first that has parameters.
    time, deadline : float or str, optional
        Either name gives a deadline for the rows that have none of their own.
    method, samples, precision, seed, cores, budget
        As for `mfpt`, for each row. The default precision is 1%, or what 15 CPU seconds buy.
    progress : bool or callable, optional
        True shows a progress bar. A function is called with the rows done and the number in all.
    as_frame : bool
        With False it returns a `SheetAnswers`, which prints as the command does.
    **shared
        What the rows share, named as the flags are, such as `dim=2`. These fill blank cells too.

    Returns
    -------
    pandas.DataFrame or SheetAnswers
        The table's own columns, and then `answer`, `mfpt`, `stderr` and a few more. A DataFrame
        keeps its index, and a named one counts as a column. A row that is too costly has no time,
        and its `warning` says why.

    Examples
    --------
    >>> import pandas
    >>> cells = pandas.DataFrame({"radius (nm)": [60, 100]}, index=["small", "large"])
    >>> table = conditions(cells, dim=2, density="955/um^2", diffusivity="0.1 um^2/s")
    >>> table.log10_mfpt.round().to_dict()
    {'small': 1.0, 'large': 9.0}
    """
    if time is not None and deadline is not None:
        raise InputError("time and deadline mean the same: give one of them")
    source = _source(table)
    goal = Goal.read(method, samples, precision)
    say = partial(print, file=sys.stderr, flush=True)
    with reporting(progress) as report:
        sampler = Sampler(seed, cores, budget, report)
        common = Condition(Description(shared), deadline if time is None else time)
        read = read_sheet(source, common, say, warnings.warn, column, sheet)
        for warning in unused_values([row.values for row in read.rows], common):
            warnings.warn(warning, stacklevel=2)
        say(read.summary)
        found = SheetAnswers(measure_conditions(read, common, goal, sampler), sampler.seed, read)
    if not as_frame:
        return found
    if found.unanswered:  # which a long DataFrame could hide
        problem = f"{found.unanswered} of {len(read.rows)} rows have no answer"
        warnings.warn(f"{problem}: their `warning` says why", stacklevel=2)
    return _as_frame(found, source)
