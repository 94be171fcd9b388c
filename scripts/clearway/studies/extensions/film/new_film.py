"""A true sample of the molecules' paths around a moment at which the patch is empty, and the number
inside against time. new_film.gif is the animation.
"""

from functools import partial

from clearway.inputs.physical import PhysicalSystem
from clearway.pipeline.tables import Tables
from clearway.plotting.plot import Plot
from clearway.questions.film.animation import write_animation
from clearway.questions.film.ask import film
from clearway.questions.film.plot import draw_still
from clearway.theory import published


def draw(_: Tables, filming: str) -> Plot:
    """Film the T cell. `filming` has the duration in ms, the number of frames and the seed."""
    duration, frames, seed = filming.split()
    cell = PhysicalSystem.parse(
        2,
        f"{published.T_CELL_RADIUS} m",
        f"{published.T_CELL_DIFFUSIVITY} m^2/s",
        occupancy=published.T_CELL_OCCUPANCY,
        half_width=published.LARGE_BOX,
    )
    footage = film(cell, duration=f"{duration} ms", frames=int(frames), seed=int(seed)).footage
    plot = draw_still(footage)
    plot.animate = partial(write_animation, footage)
    return plot
