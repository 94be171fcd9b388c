"""The largest sheet that is read. Each limit is well above what a lab brings."""

from clearway.errors import InputError

MAX_FILE_BYTES = 50_000_000
MAX_EXPANDED_BYTES = 150_000_000  # of a workbook's XML, which is stored compressed
MAX_ROWS = 10_000  # of systems
MAX_LINES = MAX_ROWS + 2_000  # that are not empty, which leaves room for titles and comments
MAX_COLUMNS = 500
MAX_CELLS = 600_000
MAX_MERGES = 100_000
MAX_CELL_LENGTH = 32_767  # characters, as in Excel


class UnreadableError(InputError):
    """A sheet cannot be read to its end. The message is the rest of a sentence about it."""


def too_many_rows() -> UnreadableError:
    """Return the error for a sheet with too many rows."""
    return UnreadableError(f"has more than {MAX_ROWS:,} rows, which is the limit: split it up")


def too_many_columns(address: str) -> UnreadableError:
    """Return the error for a cell that lies too far to the right."""
    return UnreadableError(
        f"has more than {MAX_COLUMNS} columns, which is the limit, at {address}: delete those that "
        "are not needed"
    )


def too_many_cells() -> UnreadableError:
    """Return the error for a sheet with too many cells."""
    return UnreadableError(
        f"has more than {MAX_CELLS:,} cells, which is the limit, counting a workbook's other "
        "sheets and its merged or formatted blank cells: copy what is needed to a new file"
    )


def too_long(cell: str, length: int | None = None) -> UnreadableError:
    """Return the error for a cell with too much text. Its length is None if it was not counted."""
    counted = "too many" if length is None else f"{length:,}"
    return UnreadableError(
        f"has {counted} characters in {cell}, and the limit on a cell's length is "
        f"{MAX_CELL_LENGTH:,}: shorten it"
    )
