"""What can go wrong."""

from collections.abc import Iterator
from contextlib import contextmanager

from ._native import NativeReadError


class Error(Exception):
    """The base of this package's exceptions."""


class ReadError(Error):
    """A file is missing, damaged, not STEP, or has no solid in it."""

    def __init__(self, file: str, cause: str) -> None:
        super().__init__(file, cause)
        self.file, self.cause = file, cause

    def __str__(self) -> str:
        return f"{self.file}: {self.cause}"


class OptionError(Error, ValueError):
    """An option, a rule file or a model cannot be used."""


@contextmanager
def translated() -> Iterator[None]:
    """Raises what the native half raises as one of the above."""
    try:
        yield
    except NativeReadError as error:
        raise ReadError(*error.args) from None
    except ValueError as error:
        raise OptionError(*error.args) from None
