"""Reads files with the options of the command."""

import os
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from ._native import Reader
from .errors import translated
from .report import Report, Units
from .results import Diff

if TYPE_CHECKING:
    from typing_extensions import Unpack

FilePath = str | os.PathLike[str]
Source = FilePath | bytes | bytearray | memoryview
# What these name may be edited between two calls.
FILE_OPTIONS = ("rules", "model", "numbers_from")


class Options(TypedDict, total=False):
    """Those of the command, with `_` for `-`."""

    rules: FilePath | Sequence[FilePath] | None
    set: Mapping[str, str | float | bool] | None
    model: FilePath | None
    no_model: bool
    device: Literal["cpu", "cuda"] | None
    only: str | Sequence[str] | None
    tolerance: str | None
    no_pmi: bool
    datums: Literal["auto"] | Mapping[str, int] | None
    probe_diameter: float | str | None
    numbers_from: FilePath | None
    only_changed: bool
    timeout: float | None
    units: Units | None


class Recognizer:
    """Reads any number of files with one set of options. Threads may share it, and run side by side."""

    def __init__(self, **options: "Unpack[Options]") -> None:
        if unknown := sorted(options.keys() - Options.__annotations__.keys()):
            raise TypeError(f"there is no option {unknown[0]!r}; there are {', '.join(Options.__annotations__)}")
        words = tuple(word for name, value in options.items() for word in _words(name, value))
        names_file = any(os.path.exists(own) for name in FILE_OPTIONS for own in _each(options.get(name)))
        with translated():
            self._reader = Reader(words) if names_file else _shared_reader(words)
        self._units: Units = "inch" if str(options.get("units")).lower().startswith("in") else "mm"

    def read(self, source: Source, *, name: str = "<bytes>") -> Report:
        """Reads a STEP file from its path, or from its contents; those go by `name` in the report."""
        with translated():
            if isinstance(source, bytes | bytearray | memoryview):
                return Report(self._reader.read_bytes(name, bytes(source)), self._units)
            return Report(self._reader.read_path(os.fspath(source)), self._units)


def read(source: Source, *, name: str = "<bytes>", **options: "Unpack[Options]") -> Report:
    """Reads one STEP file, from its path or its contents. Other threads run meanwhile."""
    return Recognizer(**options).read(source, name=name)


def diff(old: Source, new: Source, **options: "Unpack[Options]") -> Diff:
    """What differs between two revisions of a part."""
    recognizer = Recognizer(**options)
    return recognizer.read(old).diff(recognizer.read(new))


@cache
def _shared_reader(words: tuple[str, ...]) -> Reader:
    """Compiling a pack takes longer than reading a small part."""
    return Reader(words)


def _each(value: Any) -> list[Any]:
    if value is None:
        return []
    return [value] if isinstance(value, str | os.PathLike | int | float) else list(value)


def _words(name: str, value: Any) -> Iterator[str]:
    flag = "--" + name.replace("_", "-")
    if isinstance(value, bool):
        yield from [flag] * value
    elif isinstance(value, Mapping):
        pairs = [f"{key}={str(own).lower() if isinstance(own, bool) else own}" for key, own in value.items()]
        yield from (f"{flag}={own}" for own in ([",".join(pairs)] if name == "datums" else pairs))
    else:
        yield from (f"{flag}={own}" for own in _each(value))
