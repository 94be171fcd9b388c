"""The errors that are shown to users as one line, without a traceback."""


class ClearwayError(Exception):
    """An error that the user can put right. Its message names the cause and the fix."""


class InputError(ClearwayError, ValueError):
    """An argument or a config is impossible, cannot be read, or would pass the budget."""


class ShardError(ClearwayError):
    """A stored shard cannot be read, or does not hold what its name says."""
