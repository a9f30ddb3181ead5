"""The package's exceptions."""


class HufflaneError(OSError):
    """Compressed data is damaged, cut short, something else, or over a limit.

    As with `bz2`, it is an `OSError`, and for data that is cut short an `EOFError` too.

    Attributes:
        cause: "truncated", "unfinished", "not-hufflane", "trailing-data", "version", "checksum",
            "corrupt", "table-needed", "dictionary-needed", "reference-needed", "window-limit" or
            "output-limit".
        offset: Where in the compressed data the faulty block starts, or where it was cut.
    """

    __module__ = "hufflane"

    def __init__(self, message: str, cause: str = "corrupt", offset: int | None = None) -> None:
        super().__init__(message)
        self.cause = cause
        self.offset = offset


class CutShortError(HufflaneError, EOFError):
    """The `HufflaneError` of the causes "truncated" and "unfinished"."""
