"""The errors that are shown to users as one line, without a traceback."""


class ClearwayError(Exception):
    """Something the user can put right. The message names the cause and the fix."""


class InputError(ClearwayError, ValueError):
    """An argument or a config that is impossible, unreadable or over budget."""


class ShardError(ClearwayError):
    """A stored shard that cannot be used."""
