"""The flags that several commands share, and what they describe."""

import sys
from collections.abc import Callable
from typing import Any

import click

from clearway.inputs.keys import DECLARATIONS, KEYS, SPECIES_KEYS
from clearway.methods.method import CHOICES
from clearway.questions.sampling.sampler import DEFAULT_BUDGET

Command = Callable[..., None]

_DEFAULT_BUDGET = f"{DEFAULT_BUDGET / 60:g}min"


def _all_of(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def _last_given(_context: click.Context, flag: click.Parameter, values: tuple[Any, ...]) -> Any:
    """Return the last value of a flag that takes one. Scripts rely on that, so more only warn."""
    if len(values) > 1:
        name = flag.opts[0]
        is_own = flag.name in SPECIES_KEYS
        fix = ": for several species, give each its own --species" if is_own else ""
        problem = f"{name} is given {len(values)} times, and only the last ({values[-1]}) counts"
        click.echo(f"warning: {problem}{fix}", err=True)
    return values[-1] if values else None


def _budget(context: click.Context, flag: click.Parameter, values: tuple[Any, ...]) -> Any:
    """Return the default budget as a number. Reading its unit would load Pint, which is slow."""
    given = _last_given(context, flag, values)
    return DEFAULT_BUDGET if given == _DEFAULT_BUDGET else given


def single(*names: str, default: Any = None, **settings: Any) -> Callable[[Command], Command]:
    """Make a flag that takes one value, and warns if it is given more."""
    if default is not None:
        settings |= {"default": [default], "show_default": True}
    settings.setdefault("callback", _last_given)
    return click.option(*names, multiple=True, **settings)


def _system_option(key: str, **settings: Any) -> Callable[[Command], Command]:
    """Make the flag for one of a system's keys."""
    parameter = DECLARATIONS[key]
    text = parameter.help.replace("`", "'")
    if key == "species":
        return click.option("--species", help=f"{text} Repeatable.", multiple=True)
    metavar = "NUMBER" if parameter.is_whole else parameter.kind.upper()
    return single(f"--{key.replace('_', '-')}", help=text, metavar=metavar, **settings)


_besides_the_dimension = _all_of(*(_system_option(key) for key in KEYS if key != "dim"))
system_options = _all_of(_system_option("dim", required=True), _besides_the_dimension)
# These are for where a sheet may give any of them.
shared_options = _all_of(_system_option("dim"), _besides_the_dimension)
method_options = _all_of(
    single("--method", type=click.Choice(CHOICES), default="auto"),
    single("--samples", metavar="NUMBER", help="Draw this many samples, or trials."),
)
sampling_options = _all_of(
    single("--precision", metavar="NUMBER", help="Run to this relative error, such as 0.01."),
    single("--seed", metavar="NUMBER", default=0),
    single("--cores", metavar="NUMBER", help="It never changes the result.  [default: all]"),
    single(
        "--budget",
        default=_DEFAULT_BUDGET,
        callback=_budget,
        metavar="TIME",
        help="The most CPU time. Work that is predicted to take more is refused.",
    ),
    click.option("--json", "as_json", is_flag=True, help="Print one JSON object."),
)


MEASURING = ("method", "samples", "precision", "seed", "cores", "budget")


def taken(flags: dict[str, Any], *names: str) -> dict[str, Any]:
    """Take some flags out of `flags`, so that those which describe the system are left."""
    return {name: flags.pop(name) for name in names}


def shows_progress() -> bool:
    """Whether to show a progress bar, which is so if standard error is a terminal."""
    return sys.stderr.isatty()
