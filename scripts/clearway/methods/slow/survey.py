"""Finding a system's slow species, and what they do to its wait."""

import math
from collections.abc import Sequence

from clearway.methods.slow.chain import Chain, chain_of, chains
from clearway.methods.slow.dwells import chain_of_dwells, long_dwells
from clearway.methods.slow.long_waits import long_waits
from clearway.methods.slow.strata import uneven
from clearway.model.reduced import part_of
from clearway.model.system import System
from clearway.tuning.guess import bounded_time, log_time_guess
from clearway.tuning.outlook import Partition, SlowSpecies, Split


def _split(system: System, dwells: Chain | None = None) -> Split | None:
    """Part the slowest species from the others if they are far slower, or else any long dwells."""
    chain = next(chains(system), dwells)
    if chain is None:
        return None
    slow = part_of(chain.system, chain.slow)
    fast = part_of(chain.system, chain.fast)
    usual = min(int(slow.mean_inside), system.at_most)
    fast_time = bounded_time(log_time_guess(part_of(chain.system, chain.fast, usual)))
    return Split(slow, fast, fast_time, _split(fast))


def _lingering(system: System, partitions: Sequence[Partition]) -> tuple[int, ...]:
    """List the species that are slower than the others or than binding, or that can be trapped."""
    slower = [each.slow for each in partitions if each.fast or system.ending.has_clock]
    trapped = [index for index, species in enumerate(system.kinds) if species.trapped_share]
    return tuple(dict.fromkeys([*(slower[-1] if slower else ()), *trapped]))


def survey(system: System) -> SlowSpecies:
    """Work out all that the estimators need to know about a system's slow species."""
    found = list(chains(system))
    if found or system.ending.has_clock:  # then all of the species together may be slow too
        found += filter(None, [chain_of(system, tuple(range(len(system.kinds))))])
    found = [chain for chain in found if chain.log_time > -math.inf]
    partitions = tuple(chain.partition for chain in found)
    dwells = chain_of_dwells(system)
    return SlowSpecies(
        partitions=partitions,
        strata=uneven(system, partitions),
        long_waits=long_waits(system, found),
        split=_split(system, dwells),
        lingering=_lingering(system, partitions),
        dwells=dwells.partition if dwells else None,
        long_dwells=long_dwells(system, dwells) if dwells else (),
    )
