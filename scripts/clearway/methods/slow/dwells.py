"""Long dwells of trapped particles, which act as a slow species does.

For predictions alone, the two states of such a species are taken as two species. The trapped one
unbinds when a dwell ends. No sample is ever drawn from that system.
"""

import math

import numpy as np

from clearway.methods.slow.chain import Chain, chain_of
from clearway.methods.starts import begins_occupied
from clearway.model.limits import rounded
from clearway.model.reduced import Reduced
from clearway.model.species import Population, Species
from clearway.model.system import System
from clearway.portable import round_for_comparison
from clearway.tuning.guess import LOG_LONGEST, LOWEST_MODE
from clearway.tuning.outlook import LongWait

# How many times longer a trapped particle takes to leave than a free one, for its dwells to be
# long. With less, they add little to a sample's variance.
_LONG = 8.0


class _FreeState(Species):
    """The particles of a species that are free. Their number is a mean, and need not be whole."""

    def __post_init__(self) -> None:
        """Check nothing: the values are those of a species that was checked."""


def _has_long_dwells(population: Population) -> bool:
    motion = population.motion
    if not motion.switches:
        return False
    mode = LOWEST_MODE[population.dim]
    # It must be the dwell that keeps it, and not only a low mean pace.
    leaving = min(1 / motion.decay_rate(mode), population.species.trapped_time)
    return round_for_comparison(leaving * mode * motion.pace) > _LONG


def _free_part(species: Species) -> Species:
    count = rounded(species.particles * (1 - species.trapped_share))
    return _FreeState(count, species.diffusivity, species.radius)


def _trapped_part(species: Species) -> Species:
    count = species.particles * species.trapped_share
    return Species(count, species.trapped_diffusivity, species.radius, 1 / species.trapped_time)


def chain_of_dwells(system: System) -> Chain | None:
    """Return the chain of the number that are trapped inside, if any species has long dwells."""
    trapped = [each.species for each in system.populations if _has_long_dwells(each)]
    if not trapped:
        return None
    others = [_free_part(species) if species in trapped else species for species in system.kinds]
    states = Reduced.of(system).with_species([*map(_trapped_part, trapped), *others])
    chain = chain_of(states, tuple(range(len(trapped))))
    return chain if chain and chain.log_time > -math.inf else None


def long_dwells(system: System, chain: Chain) -> tuple[LongWait, ...]:
    """List the starts that trapped particles delay, with their probabilities among those drawn."""
    log_drawn = system.log_start_chances[1] if begins_occupied(system) else 0
    log_probabilities = chain.log_starts - log_drawn
    log_fractions = chain.log_starts + chain.log_times - chain.log_time
    is_long = (log_fractions > log_probabilities) & (log_fractions > -LOG_LONGEST)
    logs = np.clip([log_probabilities[is_long], log_fractions[is_long]], -LOG_LONGEST, 0)
    return tuple(LongWait(*pair) for pair in np.exp(logs).T.tolist())
