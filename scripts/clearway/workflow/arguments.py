"""Snakemake's command line, read by Snakemake's own parser.

We differ from it where it would lose what people mean. It keeps only the last `--configfile` or
`--config`, takes a target that follows either for one more of its values, and refuses targets on
both sides of a flag.
"""

import io
import re
from argparse import ArgumentParser, Namespace
from contextlib import redirect_stderr, suppress
from dataclasses import dataclass, field
from pathlib import Path

OUR_COMMAND = "clearway run"

_OUTPUT = re.compile(r"(^|/)((tables|figures|receipts)/[^/]+|points/[^/]+|provenance\.json)$")


def _is_config(word: str) -> bool:
    """Whether a word that follows an overlay is another, and not a target."""
    path = Path(word)
    if path.suffix.lower() in (".yaml", ".yml"):
        return True
    is_output = _OUTPUT.search(word) or path.suffix in (".html", ".xlsx")
    return not is_output and (path.suffix.lower() == ".json" or path.is_file())


def add_config_flags(parser: ArgumentParser) -> None:
    """Give a parser `--configfile` and `--config` that keep every use, in place of any it has."""
    parser.conflict_handler = "resolve"
    group = parser.add_argument_group("config")
    group.add_argument("--configfile", "--configfiles", nargs="+", action="append")
    group.add_argument("--config", "-C", nargs="*", action="append")


def _parser() -> ArgumentParser:
    from snakemake.cli import get_argument_parser  # slow to import

    parser: ArgumentParser = get_argument_parser()
    add_config_flags(parser)
    return parser


def read_as_typed(words: list[str]) -> Namespace:
    """Read a command line with every use of the config's flags kept, and no profile applied."""
    return _parser().parse_known_args(words)[0]


def from_profiles(words: list[str]) -> "Arguments":
    """Return the overlays and overrides that a command line's profiles have, whatever it gives."""
    from snakemake.cli import parse_args  # slow to import

    others = ArgumentParser(add_help=False, allow_abbrev=False)
    add_config_flags(others)
    # Snakemake has named the profiles once already. It exits if it cannot find one again, as after
    # `--directory` has left a relative path behind.
    with redirect_stderr(io.StringIO()), suppress(SystemExit):
        settings = parse_args(without_later_targets(others.parse_known_args(words)[1])[0])[1]
        return Arguments([*map(Path, settings.configfile or [])], settings.config or [])
    return Arguments()


def without_later_targets(words: list[str]) -> tuple[list[str], list[str]]:
    """Take out the targets that Snakemake's parser would refuse, since it wants them together.

    Those are the ones after a `--`, and any that a flag separates from the first.
    """
    end = words.index("--") if "--" in words else len(words)
    parser = _parser()
    unclaimed = parser.parse_known_args(words[:end])[1]
    if any(word.startswith("-") for word in unclaimed):  # an unknown flag, which Snakemake names
        unclaimed = []
    kept: list[str] = []
    for word in words[:end]:
        # The same word can be a flag's value too, so the parser is asked.
        if not (word in unclaimed and parser.parse_known_args([*kept, word])[1]):
            kept.append(word)
    return kept, [*unclaimed, *words[end + 1 :]]


@dataclass
class Arguments:
    """Every overlay and override of a command line, in order, and the targets that followed one."""

    overlays: list[Path] = field(default_factory=list)
    overrides: list[str] = field(default_factory=list)
    targets: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, typed: Namespace) -> "Arguments":
        """Sort the values of the flags that `add_config_flags` adds."""
        found = cls()
        for first, *later in typed.configfile or []:
            found.overlays += map(Path, [first, *filter(_is_config, later)])
            found.targets += [word for word in later if not _is_config(word)]
        for first, *later in filter(None, typed.config or []):
            found.overrides += [first, *(word for word in later if "=" in word)]
            found.targets += [word for word in later if "=" not in word]
        return found
