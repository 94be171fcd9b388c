"""The `Capacitance` that `capacitance` returns, and its wording."""

from dataclasses import asdict, dataclass, field

from clearway.formatting import format_measurement
from clearway.methods.method import RARE
from clearway.questions.display import Answer, with_origin


@dataclass(frozen=True)
class Capacitance:
    """The capacitance of a cube, as `capacitance` returns it.

    Attributes
    ----------
    dimension : int
        The dimension N of the cube [-1, 1]^N.
    capacitance : float
        The radius C_N of the ball that has the same capacity.
    stderr : float
        Its standard error.
    warning : str
        Why not to trust it, or "" if there is no reason.
    estimator : str
        How the mean time behind it was measured.
    seed : int
        The seed with which that was drawn.
    """

    dimension: int
    capacitance: float
    stderr: float
    warning: str = ""
    estimator: str = field(default="", repr=False, compare=False)
    seed: int = field(default=0, repr=False, compare=False)

    def answer(self) -> Answer:
        """Return what `clearway capacitance` would say, as a mapping and as labelled lines."""
        lines = {f"C_{self.dimension}": format_measurement(self.capacitance, self.stderr)}
        return with_origin((asdict(self) | {"method": RARE.name}, lines), self.seed)
