"""One kind of particle, and what follows for it in a box. Lengths are in L0, times in L0²/D."""

from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any

from clearway import portable
from clearway.errors import InputError
from clearway.model import limits
from clearway.model.geometry import BALL_VOLUME
from clearway.model.limits import LEAST_TRAPPED, LONGEST_DWELL, MOST_TRAPPED, SHORTEST_DWELL
from clearway.model.motion import Motion
from clearway.model.parameters import defaults_of, parameter, parameters_of

TRAPPING = ("trapped_share", "trapped_time", "trapped_diffusivity")
# A species' text names its shards, so any later key is written only where it is used.
_ALWAYS_WRITTEN = ("particles", "diffusivity", "radius", "off_rate", "barrier")


@dataclass(frozen=True)
class Species:
    """One kind of particle in a mixture. Lengths are in L0, and times in L0²/D.

    Parameters
    ----------
    particles : float
        The number in the box. It is whole, unless there is an off-rate and it is their mean.
    diffusivity : float
        The diffusivity, in D. It may be 0 if there is an off-rate.
    radius : float
        A particle is inside when it is within this distance of the centre.
    off_rate : float
        The rate at which a particle unbinds, while others bind and take its place.
    barrier : float
        The energy of being inside, in kT. A negative barrier is a well.
    name : str
        What answers call the species. It changes no result.
    trapped_share : float
        The immobile fraction: the fraction of its time for which a particle is trapped.
    trapped_time : float
        The mean dwell time in the trapped state.
    trapped_diffusivity : float
        Its diffusivity meanwhile, in D.

    Examples
    --------
    >>> Species(15, diffusivity=0.25).diffusivity
    0.25
    """

    particles: float = parameter(
        "number",
        "N, the number of particles in the box.",
        tag="n",
        called="the number of particles",
        is_whole=True,
    )
    diffusivity: float = parameter(
        "diffusivity",
        "Such as `0.1 um^2/s`. It may be 0 if there is an off-rate.",
        default=1.0,
        is_simulated=True,
    )
    radius: float = parameter(
        "length", "The region's radius L0, such as 100nm.", default=1.0, is_simulated=True
    )
    off_rate: float = parameter(
        "rate",
        "The rate at which particles unbind, while others bind, such as 1.2/s.",
        default=0.0,
        tag="off",
        called="the off-rate",
        is_simulated=True,
    )
    barrier: float = parameter(
        "energy", "The energy of being inside, in kT.", default=0.0, tag="b", is_simulated=True
    )
    name: str = field(default="", compare=False)
    _: KW_ONLY
    trapped_share: float = parameter(
        "fraction",
        "The immobile fraction: the part of its time that a particle is trapped, such as 30%.",
        default=0.0,
        tag="ts",
        term="immobile fraction",
        is_simulated=True,
    )
    trapped_time: float = parameter(
        "time",
        "The mean dwell time when trapped, such as 0.5s.",
        default=0.0,
        tag="tt",
        term="dwell time",
        needs="trapped_share",
        is_simulated=True,
    )
    trapped_diffusivity: float = parameter(
        "diffusivity",
        "The diffusivity while it is trapped. Default: 0.",
        default=0.0,
        tag="td",
        needs="trapped_share",
        is_simulated=True,
    )

    def __post_init__(self) -> None:
        off_rate = limits.checked_rate("the off-rate", self.off_rate, zero=True)
        diffusivity = limits.checked_rate("the diffusivity", self.diffusivity, zero=True)
        if not (diffusivity or off_rate):
            raise InputError(
                "particles that neither move nor unbind never leave: "
                "give them a diffusivity or an off-rate above 0"
            )
        if not (limits.is_number(self.barrier) and abs(self.barrier) <= limits.MAX_BARRIER):
            most = limits.MAX_BARRIER
            raise InputError(
                f"the barrier must be from -{most:g} to {most:g} kT, not {self.barrier!r}"
            )
        count = self.particles
        what = "the number of particles"
        if off_rate:
            count = limits.rounded(limits.positive_number(what, count))
        if not off_rate or count == int(count) or count > limits.MAX_PARTICLES:
            count = limits.whole_number(what, count, 1, limits.MAX_PARTICLES)
        radius = limits.rounded(limits.positive_number("the radius", self.radius))
        checked = {
            "particles": count,
            "diffusivity": diffusivity,
            "radius": radius,
            "off_rate": off_rate,
            "barrier": limits.rounded(self.barrier),
            "name": str(self.name),
        }
        checked |= self._checked_trapping()
        for key in SPECIES_PARAMETERS.keys() - checked.keys():  # 1 and 1.0 must be one species
            checked[key] = limits.rounded(getattr(self, key))
        for key, value in checked.items():
            object.__setattr__(self, key, value)

    def _checked_trapping(self) -> dict[str, float]:
        """Return the three values of trapping. With no fraction, the other two are 0 as well."""
        fraction = self.trapped_share
        dwell_time = self.trapped_time
        if not (
            limits.is_number(fraction)
            and (fraction == 0 or LEAST_TRAPPED <= fraction <= MOST_TRAPPED)
        ):
            raise InputError(
                f"the trapped share, or immobile fraction, must be 0 or from {LEAST_TRAPPED:g} to "
                f"{MOST_TRAPPED}, such as 0.3 or 30%, not {fraction!r}: for particles that are "
                "always stuck, list a species with a diffusivity of 0 and an off-rate"
            )
        if not fraction:
            return dict.fromkeys(TRAPPING, 0.0)
        for name, value in (("an off-rate", self.off_rate), ("a barrier", self.barrier)):
            if value:
                raise InputError(
                    f"trapping is not supported beside {name} on the same species: leave one of "
                    "them out, or give them to different species"
                )
        if dwell_time == 0:
            raise InputError(
                "a trapped share needs a trapped time too, which is the mean dwell time"
            )
        if not (
            limits.is_number(dwell_time)
            and SHORTEST_DWELL <= limits.rounded(dwell_time) <= LONGEST_DWELL
        ):
            shown = f"{dwell_time:.6g}" if limits.is_number(dwell_time) else repr(dwell_time)
            raise InputError(
                f"the trapped time is {shown} L0^2/D, and must be from {SHORTEST_DWELL:g} to "
                f"{LONGEST_DWELL:.0e}: for shorter dwell times use the mean diffusivity, and for "
                "longer ones list a stuck species with an off-rate"
            )
        slower = limits.checked_rate("the trapped diffusivity", self.trapped_diffusivity, zero=True)
        if slower > limits.rounded(self.diffusivity):
            raise InputError("the trapped diffusivity must not be above the free one: lower it")
        values = limits.rounded(fraction), limits.rounded(dwell_time), slower
        return dict(zip(TRAPPING, values, strict=True))

    def _multiplied(self, **factors: float) -> "Species":
        """Return this species with the values of some kinds multiplied, each by its own factor."""
        changes: dict[str, Any] = {
            name: factors[declared.kind] * getattr(self, name)
            for name, declared in SPECIES_PARAMETERS.items()
            if declared.kind in factors
        }
        return replace(self, **changes)

    def diffusing(self, factor: float) -> "Species":
        """Return this species with its diffusivity so many times higher, when trapped too."""
        return self._multiplied(diffusivity=factor)

    def hurried(self, factor: float) -> "Species":
        """Return this species with its rates of unbinding and of switching so many times higher."""
        return self._multiplied(rate=factor, time=1 / factor)

    @property
    def later_values(self) -> dict[str, Any]:
        """The values of the parameters that are written only where they are used, and are here."""
        used = [key for key in LATER_KEYS if getattr(self, key) != SPECIES_DEFAULTS[key]]
        written = (
            key for key in LATER_KEYS if key in used or SPECIES_PARAMETERS[key].needs in used
        )
        return {key: getattr(self, key) for key in written}

    @property
    def text(self) -> str:
        """The species' values without its name, written as `--species` takes them."""
        keys = [*_ALWAYS_WRITTEN, *self.later_values]
        return ", ".join(f"{key}={getattr(self, key):.12g}" for key in keys)

    @classmethod
    def from_text(cls, text: str) -> "Species":
        """Read a species from its `text`. A value with no key is known by its place."""
        values: dict[str, Any] = {}
        for key_in_place, pair in zip(SPECIES_PARAMETERS, text.split(","), strict=False):
            key, _, number = pair.rpartition("=")
            values[key.strip() or key_in_place] = float(number)
        return cls(**values)


SPECIES_PARAMETERS = parameters_of(Species)
SPECIES_DEFAULTS = defaults_of(Species)
LATER_KEYS = tuple(key for key in SPECIES_PARAMETERS if key not in _ALWAYS_WRITTEN)


def check_radius(radius: float, half_width: float) -> None:
    """Refuse a species' region that does not fit in the box, or is lost in it."""
    if not limits.MIN_HALF_WIDTH <= half_width / radius <= limits.MAX_HALF_WIDTH:
        problem = "is not smaller than" if half_width < 2 * radius else "is under 1e-5 of"
        raise InputError(
            f"a radius of {radius:g} L0 {problem} the box's half-width of {half_width:g} L0: "
            "change the radius, or the half-width"
        )


@dataclass(frozen=True)
class Population:
    """A species in a box. The kernels measure its lengths in its own radius."""

    species: Species
    dim: int
    half_width: float  # in L0

    def __post_init__(self) -> None:
        check_radius(self.species.radius, self.half_width)
        if self.boundary_density > limits.MAX_BOUNDARY_DENSITY:
            raise InputError(
                f"{self.count:,} particles are too crowded outside the region to resolve in a box "
                f"of half-width {self.half_width}: use fewer particles or a larger box"
            )

    @property
    def count(self) -> float:
        """The number of the species' particles in the box, or with turnover their mean number."""
        return self.species.particles

    @cached_property
    def motion(self) -> Motion:
        """How one of the species' particles moves."""
        species = self.species
        area = portable.whole_power(species.radius, 2)
        if not species.trapped_share:
            return Motion(species.diffusivity / area, species.off_rate)
        from clearway.model.trapping import TrappedMotion  # which the paper's model does without

        return TrappedMotion(
            species.diffusivity / area,
            fraction=species.trapped_share,
            dwell_time=species.trapped_time,
            trapped_pace=species.trapped_diffusivity / area,
        )

    @cached_property
    def crossing_pace(self) -> float:
        """The steady pace at which the species would refill an empty region as fast as it does."""
        return self.motion.crossing_pace(min(1 / self.boundary_density, 1))

    @property
    def is_poisson(self) -> bool:
        """Whether the count varies, as it does if particles unbind or if it is only a mean."""
        return self.motion.unbinds or isinstance(self.count, float)

    @property
    def box(self) -> float:
        """The box's half-width, in the species' radius."""
        return self.half_width / self.species.radius

    @property
    def contrast(self) -> float:
        """The equilibrium density inside over that outside, K = exp(-barrier)."""
        return portable.exp(-self.species.barrier)

    @cached_property
    def fraction(self) -> float:
        """The fraction of the box that is inside."""
        return BALL_VOLUME[self.dim] / portable.whole_power(2 * self.box, self.dim)

    @cached_property
    def odds(self) -> float:
        """The odds that one particle is inside at equilibrium."""
        return self.contrast * self.fraction / (1 - self.fraction)

    @cached_property
    def probability(self) -> float:
        """The probability that one particle is inside at equilibrium."""
        return self.odds / (1 + self.odds)

    @property
    def inside(self) -> float:
        """The mean number of the species' particles that are inside at equilibrium."""
        return self.count * self.probability

    @property
    def turnover(self) -> float:
        """The number of the species' particles that bind inside the region in each L0²/D."""
        return self.motion.off_rate * self.inside

    @property
    def boundary_density(self) -> float:
        """The species' ρ: its particles per radius of depth at the edge of an empty region."""
        return self.dim * self.count * (self.probability if self.is_poisson else self.odds)
