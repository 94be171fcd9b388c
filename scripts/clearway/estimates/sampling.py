"""Raw passage times: set up a kernel for a system and run it over a range of samples.

Each kernel is imported when it is first wanted, because importing it compiles or loads it.
"""

import hashlib
import math

import numpy as np

from clearway.estimates.cells import start_cells
from clearway.estimates.horizon import choose_horizon
from clearway.estimates.methods import Method, runs_in_lockstep
from clearway.estimates.ramp import Ramp
from clearway.kernels.cache import stored_array
from clearway.kernels.exit_time import quantile_table
from clearway.kernels.lanes import WIDTH, Array, WordArray, aligned_zeros
from clearway.kernels.streams import new_stream
from clearway.model.system import System

# The tiers of sleepers. Any spans are exact; these were the quickest in each dimension.
_SHORTEST_SPAN = {1: 2.0, 2: 0.25, 3: 0.0625}
_LONGEST_SPAN = 0.5  # times L²/d
_SPAN_RATIO = 2.5
# The small-box kernel looks for a witness among groups that hold this many inside on average,
# and lets it hop this often. Any values are exact; these were the quickest.
_INSIDE_A_GROUP = 0.75
_HOPS = 2
_FIRST_COLUMNS = 1 << 16


def stream_key(system: System, method: Method, seed: int) -> WordArray:
    """The 256 bits from which, with its index, every sample of a point is seeded."""
    name = f"{seed} {method} {system.dim} {system.particles} {system.half_width!r}"
    return np.frombuffer(hashlib.sha256(name.encode()).digest(), "<u8").astype(np.uint64)


def draw(system: System, method: Method, seed: int, start: int, stop: int) -> Array:
    """Samples `start` to `stop` - 1 of a point, one to a row, in L0²/D.

    `rare` has three columns: the times from its inner, boundary and ramp starts.
    """
    key = stream_key(system, method, seed)
    if method == "rare":
        return sleepers_times(system, key, start, stop, Ramp(system), choose_horizon(system))
    if method == "paper":
        return paper_times(system, key, start, stop)[:, None]
    if runs_in_lockstep(system):
        return lockstep_times(system, key, start, stop)[:, None]
    return sleepers_times(system, key, start, stop)


def _bessel_modes(dim: int) -> Array:
    from clearway.model import ball

    return np.vstack(ball.modes(dim))


def paper_times(system: System, key: WordArray, start: int, stop: int) -> Array:
    """Samples by the published algorithm."""
    from clearway.kernels.paper import passage_times

    dim, times = system.dim, np.empty(stop - start)
    modes = (
        stored_array(f"modes-{dim}d", lambda: _bessel_modes(dim)) if dim > 1 else np.empty((2, 0))
    )
    positions = np.empty((system.particles, dim))
    passage_times(times, start, key, positions, system.half_width, modes, new_stream())
    return times


def lockstep_times(system: System, key: WordArray, start: int, stop: int) -> Array:
    """Samples by the small-box kernel."""
    from clearway.kernels.lockstep import passage_times

    times, table = np.empty(stop - start), quantile_table(system.dim)
    group_size = 2 * math.ceil(_INSIDE_A_GROUP * system.particles / system.occupancy / 2)
    coordinates = aligned_zeros(system.dim * system.particles + 1, WIDTH)
    clocks = aligned_zeros(math.ceil(max(system.particles - 1, 1) / group_size), WIDTH)
    passage_times(
        times, start, key, coordinates, clocks, system.dim, system.half_width,
        group_size, _HOPS, table, new_stream(), new_stream(),
    )  # fmt: skip
    return times


def _tiers(system: System) -> Array:
    shortest, longest = (
        _SHORTEST_SPAN[system.dim],
        _LONGEST_SPAN * system.half_width**2 / system.dim,
    )
    count = max(0, round(math.log(longest / shortest, _SPAN_RATIO)) + 1)
    at_start = min(4 / system.boundary_density**2, 1.0)  # about a block of particles wakes by then
    spans = [*np.geomspace(longest, shortest, count)[::-1], at_start]
    return np.vstack([spans, np.zeros((2, len(spans)))])


def sleepers_times(
    system: System,
    key: WordArray,
    start: int,
    stop: int,
    ramp: Ramp | None = None,
    horizon: float = math.inf,
) -> Array:
    """Samples by the large-box kernel: from equilibrium, or from the three starts of `ramp`."""
    from clearway.kernels.sleepers import passage_times

    inner_radius = ramp.inner_radius if ramp else 0.0
    tagged_radii = np.array([inner_radius, 1.0, 0.0] if ramp else [0.0])
    tables = (*start_cells(system, ramp), _tiers(system), quantile_table(system.dim))
    times, done, room = np.empty((stop - start, len(tagged_radii))), 0, _FIRST_COLUMNS
    while done < len(times):
        # A sample that runs out of room is drawn again, from the same random numbers.
        blocks = min(room, system.particles) // WIDTH + 5
        particles = aligned_zeros(system.dim + 1, blocks * WIDTH)
        done += passage_times(
            times[done:], start + done, key, particles, system.particles, system.half_width,
            inner_radius, tagged_radii, horizon, *tables, new_stream(),
        )  # fmt: skip
        room *= 8
    return times
