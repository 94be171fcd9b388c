"""tables/map.csv: the T cell's wait, in seconds, at each radius and density."""

from collections.abc import Callable, Iterator
from functools import partial

from clearway.derived.steps import derived_answer, has_no_wait_to_speak_of
from clearway.errors import InputError
from clearway.methods.measurement import Measurement
from clearway.model.system import System
from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.listed import stored_answer
from clearway.pipeline.tables import Row
from clearway.studies.extensions.many_sites.study import (
    ManySites,
    anywhere_in_the_contact,
    at_any_receptor,
)
from clearway.studies.extensions.margins.study import Margins, cells
from clearway.studies.paper.t_cell.study import TIME_SCALE
from clearway.theory import published

_KEPT = ("method", "samples", "mfpt", "log10_mfpt", "relative_error", "model_error", "warning")


def _time(one_site: Measurement, asked: Callable[[System], System], time_scale: float) -> Row:
    """Return the columns of one question's answer. A wait that is almost surely 0 is given as 0."""
    try:
        system = asked(one_site.system)
        if has_no_wait_to_speak_of(system):
            return {"mfpt": 0.0}
        values = derived_answer(system, one_site).as_dict(time_scale)
    except InputError as error:  # as for too few samples, or too small an area
        return {"warning": str(error)}
    return {column: values[column] for column in _KEPT}


def map_margins(samples: StoredSamples, study: Margins, cell: ManySites) -> Iterator[Row]:
    """Yield a row for each radius, density and question. All three use one site's samples."""
    for radius, density, order in cells(study):
        one_site = stored_answer(samples, order)
        widening = radius / (1e9 * published.T_CELL_RADIUS)
        questions: dict[str, tuple[str, Callable[[System], System]]] = {
            "patch": ("one patch", lambda system: system),
            "sites": (f"{cell.receptors:,} receptors", partial(at_any_receptor, study=cell)),
            "anywhere": (
                f"a hole anywhere in {cell.area:g} µm²",
                partial(anywhere_in_the_contact, study=cell, widening=widening),
            ),
        }
        for key, (question, asked) in questions.items():
            place = {
                "key": key,
                "question": question,
                "radius_nm": radius,
                "density_per_um2": density,
            }
            time = _time(one_site, asked, TIME_SCALE * widening**2)
            yield {**place, **dict.fromkeys(_KEPT), **time}
