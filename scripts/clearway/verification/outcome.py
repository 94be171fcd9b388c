"""What the comparison of a results folder found, and how to say it."""

from dataclasses import dataclass, field

from clearway.formatting import format_count

_IF_DIFFERENT = (
    "A file may have been altered, the code may differ from the release, or this machine or a "
    "library may compute otherwise. Delete any shard that differs and run again, and if something "
    "still does, report it with provenance.json."
)
_IF_MISSING = (
    "Run the workflow again to make what is missing. To check only what is there, use "
    "`clearway verify --partial`."
)
_IF_IN_CONFLICT = (
    "Run the workflow again with no target. That makes every table and figure from one config, "
    "and keeps the shards."
)
_COVERAGE = "The reference covers the shipped configs' points and seed, by the present engines."


def _by_kind(names: list[str]) -> str:
    """Count some files, as in "3 shards, 1 table and 2 other files"."""
    shards = sum(name.startswith("samples/") for name in names)
    tables = sum(name.startswith("tables/") for name in names)
    counts = {"shard": shards, "table": tables}
    counts["other file" if shards or tables else "file"] = len(names) - shards - tables
    *others, last = (format_count(count, noun) for noun, count in counts.items() if count)
    return f"{', '.join(others)} and {last}" if others else last


@dataclass
class Comparison:
    """How many shards and tables match the reference, and each file that does not pass."""

    is_whole: bool = False  # whether the folder was held against all that its config makes
    shards: int = 0
    tables: int = 0
    not_compared: int = 0
    differences: list[str] = field(default_factory=list)  # each file, and how it differs
    missing: list[str] = field(default_factory=list)
    conflicts: list[str] = field(default_factory=list)  # each file that is out of date, and why
    unreadable: dict[str, str] = field(default_factory=dict)  # the cause, by file or folder
    unidentified: list[str] = field(default_factory=list)  # tables with no recipe and no match

    @property
    def has_faults(self) -> bool:
        """Whether anything differs, is missing, is out of date or cannot be read."""
        is_in_doubt = self.unidentified and self.shards + self.tables
        faults = self.differences, self.missing, self.conflicts, self.unreadable, is_in_doubt
        return any(faults)

    @property
    def passes(self) -> bool:
        """Whether something was compared, and nothing is at fault."""
        return bool(self.shards + self.tables) and not self.has_faults

    def _faults(self) -> list[str]:
        sentences = []
        if self.conflicts:
            # The config itself comes first, since it can be the cause of all the others.
            first, *others = sorted(self.conflicts, key=lambda text: not text.startswith("config"))
            more = f" {format_count(len(others), 'other file')} cannot be trusted either."
            sentences.append(f"{first}.{more if others else ''}")
        if self.missing:
            verb = "is" if len(self.missing) == 1 else "are"
            sentences.append(
                f"The run is unfinished, or has lost files: {_by_kind(self.missing)} {verb} "
                f"missing. The first is {self.missing[0]}."
            )
        # Each cause is named once, by its first file.
        for cause in dict.fromkeys(self.unreadable.values()):
            first, *others = (name for name, reason in self.unreadable.items() if reason == cause)
            more = f" The same goes for {len(others):,} more." if others else ""
            sentences.append(f"{first} {cause}.{more}")
        if count := len(self.differences):
            verb = "differs" if count == 1 else "differ"
            sentences.append(
                f"{count:,} {verb} from the reference. The first is {self.differences[0]}."
            )
        if self.unidentified and self.shards + self.tables:
            sentences.append(
                f"No reference matches {format_count(len(self.unidentified), 'table')} with no "
                f"recipe, such as {self.unidentified[0]}, which was edited or is of another config."
            )
        return sentences

    @property
    def line(self) -> str:
        """The outcome, in a few sentences."""
        if not self.shards + self.tables + len(self.differences):
            nothing = "Nothing here can be compared with the reference."
            return " ".join([*self._faults(), nothing])
        matching = (
            f"{format_count(self.shards, 'shard')} and {format_count(self.tables, 'table')} "
            "match the reference"
        )
        if self.not_compared:
            matching += f"; {self.not_compared:,} not compared"
        if self.has_faults:
            return " ".join([*self._faults(), f"Of the rest, {matching}."])
        if not self.is_whole:
            return f"This is a partial check, of less than a whole run: {matching}."
        return f"{matching}." if self.not_compared else f"All {matching}."

    @property
    def advice(self) -> list[str]:
        """What to do about each kind of fault, or else why something was not compared."""
        if not self.has_faults:
            return [_COVERAGE] if self.not_compared or not self.passes else []
        advice = []
        if self.conflicts:
            advice.append(_IF_IN_CONFLICT)
        if self.missing:
            advice.append(_IF_MISSING)
        if self.differences:
            advice.append(_IF_DIFFERENT)
        return advice
