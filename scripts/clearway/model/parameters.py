"""How a parameter of the model is declared: once, on its field of `Species` or of `System`.

Its flag, its key in the config, its heading in a sheet, the conversion of its unit, its label on an
axis and its column all follow from that. docs/architecture.md shows how to add one.
"""

from dataclasses import MISSING, dataclass, field, fields
from typing import Any

from clearway.portable import whole_power


@dataclass(frozen=True)
class Parameter:
    """All that is said about a parameter, besides its name and its default."""

    kind: str  # of value, such as "length" or "rate": see inputs/kinds.py
    help: str  # for its flag and its key
    tag: str = ""  # which stands for it in a shard's name
    term: str = ""  # the field's own, for labels, if the name is not
    called: str = ""  # by errors, if that is not "the" and its name
    needs: str = ""  # another parameter, without which this one means nothing
    is_whole: bool = False
    # Whether the large-box kernel and its starts take it into account. If they do not, a system
    # that sets it is refused, unless derived/ turns that into one which does not.
    is_simulated: bool = False

    def in_time_unit(self, value: Any, time_scale: float) -> Any:
        """Convert a rate or a time from L0²/D to the unit in which that is `time_scale`."""
        if value and self.kind == "rate":
            return float(f"{value / time_scale:.10g}")
        if value and self.kind == "time":
            return float(f"{value * time_scale:.10g}")
        return value

    def rescaled(self, value: Any, factor: float, dim: int) -> Any:
        """Express a value in an L0 that is `factor` times longer, with the same D."""
        if self.kind == "length":
            return value / factor
        if self.kind == "area":
            return value / whole_power(factor, dim)
        if self.kind == "time":
            return value / (factor * factor)
        if self.kind == "rate":
            return value and value * (factor * factor)
        return value


def parameter(kind: str, help: str, *, default: Any = MISSING, **more: Any) -> Any:
    """Return the field of a dataclass that holds a parameter. `more` are `Parameter`'s fields."""
    return field(default=default, metadata={"parameter": Parameter(kind, help, **more)})


def parameters_of(holder: type) -> dict[str, Parameter]:
    """Return the parameters that a dataclass declares, by name and in its order."""
    return {entry.name: entry.metadata["parameter"] for entry in fields(holder) if entry.metadata}


def defaults_of(holder: type) -> dict[str, Any]:
    """Return the default of each parameter of a dataclass that has one."""
    optional = (entry for entry in fields(holder) if entry.default is not MISSING)
    return {entry.name: entry.default for entry in optional if entry.metadata}
