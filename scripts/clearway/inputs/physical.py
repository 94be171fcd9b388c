"""A system in physical units."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from clearway.errors import InputError
from clearway.inputs import units
from clearway.inputs.description import Description
from clearway.inputs.keys import AMOUNTS, BARRIERS
from clearway.inputs.scale import Scale
from clearway.inputs.variation import parameter_named, varied
from clearway.model.geometry import BALL_VOLUME
from clearway.model.limits import is_number
from clearway.model.system import System

DENSITY_UNITS = {1: "per µm", 2: "per µm²", 3: "per µm³"}


@dataclass(frozen=True)
class PhysicalSystem:
    """A system with the units that turn its times into seconds. Make one with `parse`.

    Attributes
    ----------
    system : System
        The system, in units of L0 and D.
    radius : float
        The region's radius L0, in m.
    diffusivity : float
        The diffusivity D, in m²/s.
    """

    system: System
    radius: float
    diffusivity: float
    description: Description | None = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        for name, read in (
            ("radius", units.metres),
            ("diffusivity", units.square_metres_per_second),
        ):
            if not is_number(given := getattr(self, name)):
                object.__setattr__(self, name, read(given, f"the {name}"))

    @classmethod
    def parse(
        cls,
        dim: int,
        radius: units.Quantity | None = None,
        diffusivity: units.Quantity | None = None,
        *,
        occupancy: float | None = None,
        density: units.Quantity | None = None,
        particles: int | None = None,
        half_width: units.Quantity | None = None,
        **options: Any,
    ) -> "PhysicalSystem":
        """Make a system from text such as "100 nm", or from quantities with units.

        Give one of `occupancy`, `density` and `particles`, or a list of `species`, or both.

        Parameters
        ----------
        dim : int
            The dimension: 1, 2 or 3.
        radius, diffusivity : str or Quantity
            The region's radius and the particles' diffusivity, with units.
        occupancy : float, optional
            The mean number N0 in the region, if there were no barrier.
        density : str or Quantity, optional
            The density, such as "955/um^2" or "12 uM".
        particles : int, optional
            The number in the box.
        half_width : float, str or Quantity, optional
            The box's half-width: a length, or a plain number for L/L0. The default is 33.3.
        **options
            The rest of the system, named as the flags are, such as `off_rate="1.2/s"`.

        Returns
        -------
        PhysicalSystem

        Examples
        --------
        >>> cell = PhysicalSystem.parse(2, "100 nm", "0.1 um^2/s", occupancy=30)
        >>> round(cell.time_scale, 6)
        0.1
        """
        amounts = {"occupancy": occupancy, "density": density, "particles": particles}
        sizes = {"dim": dim, "radius": radius, "diffusivity": diffusivity, "half_width": half_width}
        return cls.required(Description(sizes | amounts | options))

    def replace(self, **keys: Any) -> "PhysicalSystem":
        """Return a copy with some of the keys of `parse` changed. All else stays as it was given.

        So a new radius keeps the density if that was given, and the occupancy if that was.

        Parameters
        ----------
        **keys
            The new values. None takes a value out, and a density displaces an occupancy. A species'
            own key is written as in `**{"CD45.radius": "120 nm"}`.

        Returns
        -------
        PhysicalSystem

        Examples
        --------
        >>> cell = PhysicalSystem.parse(2, "100 nm", "0.1 um^2/s", density="955/um^2")
        >>> round(cell.replace(radius="50 nm").system.occupancy, 1)
        7.5
        """
        description = description_of(self)
        if "species" in keys:
            description = Description(description.values | {"species": keys.pop("species")})
        given = [parameter_named(key, "replace") for key in keys if keys[key] is not None]
        for group in AMOUNTS, BARRIERS:
            if len(both := [key for key in given if key in group]) > 1:
                raise InputError(f"{' and '.join(both)} say the same thing: give one of them")
        # Those that are taken out go first, since each also takes out what says the same thing.
        for key in sorted(keys, key=lambda key: keys[key] is not None):
            description = varied(description, parameter_named(key, "replace"), keys[key])
        return self.required(description)

    @classmethod
    def of(cls, description: Description) -> "PhysicalSystem | None":
        """Return the system that a description gives, or None if it has no units."""
        scale = description.scale
        if not scale.is_physical:
            return None
        return cls(description.system, scale.length, scale.diffusivity, description)

    @classmethod
    def required(cls, description: Description) -> "PhysicalSystem":
        """Return the system that a description gives, or raise InputError if it has no units."""
        if not (physical := cls.of(description)):
            raise InputError(
                "the radius and the diffusivity need units, like '100 nm' and '0.1 um^2/s'"
            )
        return physical

    @property
    def time_scale(self) -> float:
        """The unit of time L0²/D, in seconds."""
        return self.scale.time

    @property
    def scale(self) -> Scale:
        """The units L0 and D, as a Scale that reads other values in them."""
        return Scale(self.radius, self.diffusivity, True)

    def density(self, occupancy: float) -> float:
        """Return the density of all species together, per µm^dim, that gives an occupancy."""
        system = self.system
        volumes = sum(species.particles * species.radius**system.dim for species in system.kinds)
        reach = volumes / system.particles
        return occupancy / (reach * BALL_VOLUME[system.dim] * (1e6 * self.radius) ** system.dim)


def description_of(system: System | PhysicalSystem | Mapping[str, Any]) -> Description:
    """Return the values that describe a system, so that one of them can be changed."""
    if not isinstance(system, PhysicalSystem):
        return Description.of(system) if isinstance(system, System) else Description(system)
    if system.description is None:
        raise InputError("this needs the values with their units: use PhysicalSystem.parse")
    return system.description
