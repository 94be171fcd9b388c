"""Snakemake's command line, read as people mean it.

Snakemake keeps only the last `--configfile` or `--config`, and takes a target that follows either
for one more of its values.
"""

import re
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path

from clearway.errors import InputError

_LISTS = {"--configfile": "file", "--configfiles": "file", "--config": "key", "-C": "key"}
_JOINED = re.compile(
    r"(--(?:configfiles?|config|profile|directory|snakefile))=(.*)|(-[Cds])=?(.+)", re.DOTALL
)
_OUTPUT = re.compile(r"(^|/)((tables|figures|receipts)/[^/]+|points/[^/]+|provenance\.json)$")


def _is_config(word: str) -> bool:
    """Whether a word that follows an overlay is another, and not a target."""
    path = Path(word)
    if path.suffix.lower() in (".yaml", ".yml"):
        return True
    is_output = _OUTPUT.search(word) or path.suffix in (".html", ".xlsx")
    return not is_output and (path.suffix.lower() == ".json" or path.is_file())


@dataclass
class Arguments:
    """A command line, with every overlay and override gathered in order."""

    overlays: list[Path] = field(default_factory=list)
    overrides: list[str] = field(default_factory=list)
    targets: list[str] = field(default_factory=list)  # those that followed one, or `--`
    others: list[str] = field(default_factory=list)
    repeated: str = ""  # a flag of which Snakemake would drop an earlier use

    @classmethod
    def parse(cls, typed: list[str]) -> "Arguments":
        """Sort the words of a command line."""
        end = typed.index("--") if "--" in typed else len(typed)
        found = cls(targets=typed[end + 1 :])
        words: list[str] = []
        for word in typed[:end]:
            joined = _JOINED.fullmatch(word)
            words += [part for part in joined.groups() if part is not None] if joined else [word]
        while words:
            flag = words.pop(0)
            if flag in _LISTS:
                values = list(takewhile(lambda word: not word.startswith("-"), words))
                words = words[len(values) :]
                found._add(flag, values)
            else:
                found.others.append(flag)
        return found

    def _add(self, flag: str, values: list[str]) -> None:
        is_file = _LISTS[flag] == "file"
        if is_file and not values:
            raise InputError(f"{flag} needs a file, such as config/quick.yaml")
        if self.overlays if is_file else self.overrides:
            self.repeated = flag
        for index, word in enumerate(values):
            if index and not (_is_config(word) if is_file else "=" in word):
                self.targets.append(word)
            elif is_file:
                self.overlays.append(Path(word))
            else:
                self.overrides.append(word)

    def value_at(self, *flags: str) -> int | None:
        """Return the position in `others` of the value of the last of `flags`, if any is there."""
        found = [index + 1 for index, word in enumerate(self.others[:-1]) if word in flags]
        return found[-1] if found else None
