"""The studies, and the config and the plan that they make up together."""

from collections.abc import Iterable, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import create_model

from clearway.config.appearance import Appearance
from clearway.config.folder import problem_here
from clearway.config.layers import Layer, merged
from clearway.config.mistakes import locate_errors
from clearway.config.origins import base_layer, file_layer
from clearway.config.sections import Core, KeyedError, Section
from clearway.config.values import AnySetOf, as_list
from clearway.pipeline import plan
from clearway.studies.parts import Figure, Study

# The studies' folders, in the report's order.
_REGISTERED = (
    "paper.schematic",
    "paper.small_gap",
    "paper.large_n",
    "paper.density",
    "paper.fit",
    "extensions.distribution",
    "extensions.high_density",
    "paper.capacitance",
    "paper.t_cell",
    "extensions.film",
    "extensions.sizes",
    "extensions.many_sites",
    "extensions.durations",
    "extensions.mechanisms",
    "extensions.margins",
    "extensions.uncertainty",
    "extensions.mixing",
    "extensions.scenarios",
    "extensions.conditions",
)
PACKAGES = {folder.partition(".")[2]: f"clearway.studies.{folder}" for folder in _REGISTERED}
STUDIES: dict[str, Study] = {
    name: import_module(f"{package}.study").STUDY for name, package in PACKAGES.items()
}
MAX_POINTS = 10_000

FIGURES = {figure.name: figure for study in STUDIES.values() for figure in study.figures}
_FIGURE_NAMES = tuple(FIGURES)


class Figures(Appearance):
    """Which figures to draw, and how they look."""

    omit: AnySetOf[Literal[_FIGURE_NAMES]] = []  # type: ignore[valid-type]
    """Figures to leave out. Points that nothing else needs are not simulated."""
    only: AnySetOf[Literal[_FIGURE_NAMES]] | None = None  # type: ignore[valid-type]
    """Leave out all but these, and so any that a later release adds."""

    def wants(self, name: str) -> bool:
        """Whether a figure is to be drawn."""
        return name not in self.omit and (self.only is None or name in self.only)

    def keeps(self, study: Study) -> bool:
        """Whether a study's points are simulated, as far as the choice of figures goes."""
        return not study.optional or any(self.wants(figure.name) for figure in study.figures)

    def remedy(self, name: str) -> str:
        """Say which keys leave a figure out, and how to bring it back."""
        steps = []
        if name in self.omit:
            steps.append(f"take {name} out of figures.omit")
        if self.only is not None and name not in self.only:
            steps.append(f"add {name} to figures.only")
        return " and ".join(steps)


_KINDS = {key: kind for study in STUDIES.values() for key, kind in study.sections.items()}
# Calling a section's type gives its defaults, and calling a list's gives an empty one.
_FIELDS: Any = {key: (kind, kind()) for key, kind in (_KINDS | {"figures": Figures}).items()}
Config: Any = create_model("Config", __base__=Core, __doc__="All that a run depends on.", **_FIELDS)


class Drawing(NamedTuple):
    """One picture to draw: the name of its files without an ending, and how it is drawn."""

    stem: str
    study: str
    figure: Figure
    arguments: tuple[str, ...] = ()


def figure_module(study: str, figure: str) -> str:
    """Return the file whose `draw` draws a figure, by its path under scripts/."""
    return f"{PACKAGES[study].replace('.', '/')}/{figure}.py"


def active_studies(config: Any) -> dict[str, Study]:
    """Return the studies to run."""
    return {
        name: study
        for name, study in STUDIES.items()
        if not study.is_idle(*study.sections_of(config)) and config.figures.keeps(study)
    }


def drawings(config: Any) -> list[Drawing]:
    """List all that a config draws."""
    found = []
    for name, study in active_studies(config).items():
        for figure in study.figures:
            if not config.figures.wants(figure.name):
                continue
            if figure.stems:
                stems = figure.stems(*study.sections_of(config)).items()
                found += [Drawing(stem, name, figure, (argument,)) for stem, argument in stems]
            else:
                found.append(Drawing(figure.name, name, figure))
    return found


def make_plan(config: Any) -> plan.Plan:
    """Plan a config. One with too many points is refused before any time is spent on them."""
    studies = active_studies(config)
    sections = {name: getattr(config, name, None) for name in studies}
    sizes = {name: own.point_count for name, own in sections.items() if isinstance(own, Section)}
    if (total := sum(sizes.values())) > MAX_POINTS:
        problem = f"the config has {total:,} points, and the limit is {MAX_POINTS:,}"
        raise KeyedError((max(sizes, key=sizes.__getitem__),), f"{problem}: shorten its lists")
    for study in studies.values():
        if study.check:
            study.check(*study.sections_of(config))
    orders = {
        name: study.points(*study.sections_of(config))
        for name, study in studies.items()
        if study.points
    }
    return plan.make_plan(config, orders)


def _check_figure_keys(figures: Figures, layers: Sequence[Layer]) -> None:
    """Refuse an `only` that is laid over an `omit` of the same figure, which has two readings."""
    both = [name for name in figures.only or [] if name in figures.omit]
    for layer in reversed(layers):
        if layer.place(("figures", "omit")):
            return
        if both and layer.place(("figures", "only")):
            raise KeyedError(
                ("figures", "only"),
                f"asks for {both[0]}, which an earlier figures.omit leaves out: put "
                f"'omit: []' beside it to draw that, or take {both[0]} out of figures.only",
            )


def plan_layers(layers: Sequence[Layer]) -> plan.Plan:
    """Plan from each layer in turn, or raise InputError."""
    with locate_errors(Config, layers):
        config = Config.model_validate(merged(layers))
        _check_figure_keys(config.figures, layers)
        read = {key: own.with_files_read(layers) for key, own in config if isinstance(own, Section)}
        planned = make_plan(config.model_copy(update=read))
        if problem := problem_here(planned.results):
            raise KeyedError(("results_dir",), problem)
        return planned


def sections_in(config: Any) -> list[Section]:
    """List a config's sections, with each entry of those that are lists."""
    return [own for _, value in config for own in as_list(value) if isinstance(own, Section)]


def warnings_about(config: Any) -> list[str]:
    """List what there is to say about how a config's files and values were read."""
    return [doubt for section in sections_in(config) for doubt in section.doubts()]


def load_plan(overlays: Iterable[Path] = ()) -> plan.Plan:
    """Plan from config/config.yaml, and then each overlay."""
    return plan_layers([base_layer(), *map(file_layer, overlays)])
