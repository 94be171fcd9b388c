"""How long until N diffusing particles have all left a region by chance.

>>> import clearway
>>> answer = clearway.mfpt(clearway.System.from_occupancy(dim=2, occupancy=30))
>>> round(answer.log10_mfpt, 1)
9.8

The names are imported on first use, so that a job pays only for what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from clearway.errors import ClearwayError, InputError, ShardError
    from clearway.inputs.physical import PhysicalSystem
    from clearway.model.species import Species
    from clearway.model.system import System
    from clearway.pipeline.parquet import read_shard
    from clearway.questions.capacitance.ask import capacitance
    from clearway.questions.capacitance.result import Capacitance
    from clearway.questions.conditions.ask import conditions
    from clearway.questions.conditions.result import SheetAnswers
    from clearway.questions.film.ask import film
    from clearway.questions.film.result import Film
    from clearway.questions.mean_time.ask import mfpt
    from clearway.questions.mean_time.result import Estimate
    from clearway.questions.sweep.ask import sweep
    from clearway.questions.sweep.result import SweepAnswers
    from clearway.questions.threshold.ask import threshold
    from clearway.questions.threshold.result import Threshold
    from clearway.questions.uncertainty.ask import uncertainty
    from clearway.questions.uncertainty.result import Uncertainty
    from clearway.studies.raw_times import read_times

__version__ = "1.4.0"
__all__ = [
    "Capacitance", "ClearwayError", "Estimate", "Film", "InputError", "PhysicalSystem",
    "ShardError", "SheetAnswers", "Species", "SweepAnswers", "System", "Threshold", "Uncertainty",
    "capacitance", "conditions", "film", "mfpt", "read_shard", "read_times", "sweep", "threshold",
    "uncertainty",
]  # fmt: skip

_MODULES = {
    "errors": ("ClearwayError", "InputError", "ShardError"),
    "inputs.physical": ("PhysicalSystem",),
    "model.species": ("Species",),
    "model.system": ("System",),
    "pipeline.parquet": ("read_shard",),
    "questions.capacitance.ask": ("capacitance",),
    "questions.capacitance.result": ("Capacitance",),
    "questions.conditions.ask": ("conditions",),
    "questions.conditions.result": ("SheetAnswers",),
    "questions.film.ask": ("film",),
    "questions.film.result": ("Film",),
    "questions.mean_time.ask": ("mfpt",),
    "questions.mean_time.result": ("Estimate",),
    "questions.sweep.ask": ("sweep",),
    "questions.sweep.result": ("SweepAnswers",),
    "questions.threshold.ask": ("threshold",),
    "questions.threshold.result": ("Threshold",),
    "questions.uncertainty.ask": ("uncertainty",),
    "questions.uncertainty.result": ("Uncertainty",),
    "studies.raw_times": ("read_times",),
}


def __getattr__(name: str) -> object:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"clearway.{module}"), name)
    raise AttributeError(f"module 'clearway' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
