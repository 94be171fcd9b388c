"""What a section of the config is, and the keys of no study."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)

from clearway.config.folder import expanded
from clearway.config.layers import Layer
from clearway.config.values import WHOLE, Positive, Seed
from clearway.config.yaml_file import Key
from clearway.errors import InputError


class KeyedError(InputError):
    """An error that is the fault of one config key."""

    def __init__(self, key: Key, problem: str) -> None:
        super().__init__(problem)
        self.key = key


@contextmanager
def attribute_errors_to(*key: str | int) -> Iterator[None]:
    """Turn any InputError in the block into a KeyedError that names a config key."""
    try:
        yield
    except InputError as error:
        raise KeyedError(key, str(error)) from None


class Section(BaseModel):
    """A mapping in the config."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        validate_default=True,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
    )

    @property
    def point_count(self) -> int:
        """The most points that the section asks for: by default, each combination of its lists."""
        return math.prod(len(value) for _, value in self if isinstance(value, list))

    def files(self, layers: Sequence[Layer]) -> dict[Path, str]:
        """Return the files that the section names, each with the key that names it."""
        return {}

    def with_files_read(self, layers: Sequence[Layer]) -> Self:
        """Read those files, and return the section with all that it keeps of them."""
        return self

    def doubts(self) -> list[str]:
        """List what there is to say about how the section's files and values were read."""
        return []


def _count_or_per_point(value: Any, check: ValidatorFunctionWrapHandler) -> Any:
    is_word = re.fullmatch(r"per[-_ ]?point", str(value).strip(), re.IGNORECASE)
    try:
        return check("per-point" if is_word else value)
    except ValueError:
        problem = f"must be a whole number from 1 to 10,000, or per-point, not {value!s:.40}"
        raise ValueError(problem) from None


class Scheduling(Section):
    """How the work is cut up. No result depends on this."""

    shard_seconds: Positive = 1.5
    """The predicted CPU time of a shard, which is the most that a crash can lose of a job."""
    batches: Annotated[
        Annotated[int, Field(ge=1, le=10_000), WHOLE] | Literal["per-point"],
        WrapValidator(_count_or_per_point),
    ] = 16
    """About how many simulation jobs the shards are packed into, or `per-point` for one a point."""
    budget_hours: Positive = 4.0
    """A config that is predicted to take more CPU time than this is refused."""


class Core(Section):
    """The keys that belong to no study."""

    seed: Seed = 2016
    """With a point and a sample's index, it fixes that sample."""
    results_dir: Annotated[str, Field(max_length=1000), BeforeValidator(expanded)] = "results"
    """Where everything is written. `~` and `$VARIABLES` are filled in."""
    scheduling: Scheduling = Scheduling()
    user: Any = Field(default={})
    """Settings for rules that you add. They are not checked, and reach them as `config["user"]`."""
