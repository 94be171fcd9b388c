"""A study's first-passage times, read from the shards that a folder's present config asks for."""

import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from clearway.errors import InputError, ShardError
from clearway.formatting import format_count
from clearway.methods.measurement import Measurement
from clearway.model.system import System
from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.plan import Plan
from clearway.studies import registry

_COLUMNS = ("dim", "particles", "half_width", "occupancy", "method", "sample", "time")
_PLAIN_ESTIMATORS = ("lockstep", "whole waits", "paper")
_DEFAULTS = System(1, 1, 2).columns()


def _plan_of(results: Path) -> Plan:
    file = results / "config.json"
    try:
        return registry.make_plan(registry.Config.model_validate_json(file.read_bytes()))
    except OSError as error:
        raise InputError(
            f"{file}: cannot be read ({error.strerror}): give as `results` a run's results folder"
        ) from None
    except ValueError:
        raise InputError(f"{file}: is not as a run wrote it: run the workflow again") from None


def _frame(found: Measurement) -> pd.DataFrame:
    """Return a point's times, with a further column for each parameter that the paper lacks."""
    system = found.system
    values = (system.dim, system.particles, system.half_width, system.occupancy, found.method)
    columns = (*values, np.arange(found.samples), found.times[:, 0])
    frame = dict(zip(_COLUMNS, columns, strict=True))
    further = {key: value for key, value in system.columns().items() if key not in frame}
    others = {key: value for key, value in further.items() if value != _DEFAULTS.get(key)}
    return pd.DataFrame(frame | others)


def read_times(study: str, results: str | os.PathLike[str] = "results") -> pd.DataFrame:
    """Read a study's first-passage times, for the config that a results folder was last run with.

    A point whose samples are not plain first-passage times, as with the method `rare`, is left
    out and named in a warning.

    Parameters
    ----------
    study : str
        The study, such as "fit", or "density" for Fig. 4. Each has a file in tables/points.
    results : str or path
        The results folder.

    Returns
    -------
    pandas.DataFrame
        A row for each sample: `dim`, `particles`, `half_width`, `occupancy`, `method`, the index
        `sample`, and the `time` in L0²/D. A system with more parameters has their columns too.
    """
    folder = Path(results).expanduser()
    plan = _plan_of(folder)
    if not isinstance(study, str) or study not in plan.studies:
        raise InputError(f"{folder} has no study {study!r}: use one of {', '.join(plan.studies)}")
    shards = plan.shards(plan.studies[study])
    if missing := [file for shard in shards for file in shard.missing(folder)]:
        raise ShardError(
            f"{missing[0].path(folder)}: is missing, and {study} lacks "
            f"{format_count(len(missing), 'shard')} in all: run `snakemake --cores 8 "
            f"{folder / 'tables/points' / study}.csv` with that folder's config"
        )
    frames, left_out = [], []
    for found in StoredSamples(shards, folder).estimates():
        if found.estimator in _PLAIN_ESTIMATORS:
            frames.append(_frame(found))
        else:
            system = found.system
            place = f"{system.dim}D, N0 = {system.occupancy:.4g}, L/L0 = {system.half_width:.4g}"
            left_out.append(f"{place} by {found.method}")
    if left_out:
        warnings.warn(
            f"{format_count(len(left_out), 'point')} left out, whose samples are not plain "
            f"first-passage times: {'; '.join(dict.fromkeys(left_out))}",
            stacklevel=2,
        )
    if not frames:
        return pd.DataFrame(columns=list(_COLUMNS))
    # Grouping by a column would drop the rows in which it is empty.
    filled = _DEFAULTS | {"binding_rate": np.inf}
    return pd.concat(frames, ignore_index=True).fillna(filled).fillna(0)
