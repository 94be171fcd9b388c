"""What a study declares in its study.py. docs/architecture.md walks through an example.

Planning imports every study.py, so they import no Numba, Matplotlib or pandas. Tables are
named by their paths under tables/.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from clearway.methods.point import Order
from clearway.pipeline.job import Analysis

PAPER, NEW = "The paper's figures", "Past the paper"  # the report's galleries


@dataclass(frozen=True)
class Figure:
    """A target, drawn by `draw(tables)` in the study's module of the same name.

    Its caption in report.html is the macro of that name in the study's captions.html. Snakemake's
    own report is made before any number is known, and has that module's first paragraph.
    """

    name: str
    title: str
    group: str
    reads: Sequence[str] = ()
    # For a family of figures: from the sections, each file's stem and one more argument to `draw`.
    stems: Callable[..., dict[str, str]] | None = None
    is_animated: bool = False  # whether it has a GIF too, which its plot's `animate` writes


def _has_an_empty_list(*sections: Any) -> bool:
    return [] in sections


@dataclass(frozen=True)
class Study:
    """A question that the workflow answers. Its points are listed in points/<folder's name>.csv."""

    sections: Mapping[str, Any] = field(default_factory=dict)  # the config keys that it owns
    borrows: Sequence[str] = ()  # other studies' keys, which its functions get after its own
    points: Callable[..., Iterable[Order]] | None = None
    check: Callable[..., None] | None = None  # refuses sections that ask for too much, at once
    analyses: Sequence[Analysis] = ()
    text_columns: Sequence[str] = ()  # the columns of their tables that hold text, and no numbers
    figures: Sequence[Figure] = ()
    claims: Sequence[str] = ()  # the tables that `claims` in its claims.py reads, if it has one
    chapter: str = ""  # the heading of its chapter.html in the report, if it has one
    has_summary: bool = False  # whether its summary.html has sentences for the top of the report
    # Whether its points go in mfpt.csv. Programs there may know a row by d, N, L and the method.
    is_combined: bool = True
    optional: bool = False  # whether to leave it out when the config omits all its figures
    # Whether its sections leave it nothing to do. By default, that is when one is an empty list.
    is_idle: Callable[..., bool] = _has_an_empty_list
    if_idle: str = ""  # how to give it something to do, if not by an entry under its own name
    verbatim: Sequence[str] = ()  # its tables that have the user's own columns, to be kept as text
    extras: str = ""  # what else the report then lacks, in words

    @property
    def keys(self) -> list[str]:
        """The config keys whose sections the study's functions are given."""
        return [*self.sections, *self.borrows]

    @property
    def tables(self) -> list[str]:
        """The tables that the study's own analyses write."""
        return [table for analysis in self.analyses for table in analysis.tables]

    def sections_of(self, config: Any) -> list[Any]:
        """Return the sections of a config that the study's functions are given."""
        return [getattr(config, key) for key in self.keys]
