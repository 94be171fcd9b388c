"""`paper`: the published algorithm, written to be read."""

import numpy as np

from clearway.methods.method import PAPER, SampleRange, Times
from clearway.methods.point import Point
from clearway.tuning import costs


class Published(Point):
    """Run the deepest particle to the boundary, move all the others, and repeat."""

    method = PAPER
    estimator = "paper"
    reason = "This method has only one way to run."

    def simulate(self, draws: SampleRange) -> Times:
        from clearway.kernels.exit_time import shipped
        from clearway.kernels.paper import passage_times
        from clearway.kernels.simd.streams import new_stream

        system = self.system
        dim = system.dim
        times = np.empty(len(draws))
        modes = shipped(f"modes_{dim}d") if dim > 1 else np.empty((2, 0))
        positions = np.empty((int(system.particles), dim))
        box, stream = system.half_width, new_stream()
        passage_times(times, draws.start, draws.key, positions, box, modes, stream, draws.halt)
        draws.check()
        return times[:, None]

    @property
    def seconds_per_sample(self) -> float:
        return costs.paper_seconds(self.system, self.outlook.time)

    @property
    def particles_held(self) -> float:
        return self.system.particles


ESTIMATORS = [Published]
