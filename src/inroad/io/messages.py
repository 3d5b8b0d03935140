"""Errors and warnings about files, each with its place."""

import inspect
import warnings
from collections.abc import Collection

from inroad.errors import InputError

_SHOWN_CHARACTERS = 60


class FileWarning(UserWarning):
    """A file was read or written, but holds something that other tools may take differently, or lost a name."""


def error_at(file: str, line: int | None, cause: str) -> InputError:
    return InputError(_placed(file, line, cause))


def warn_at(file: str, line: int | None, remark: str, count: int = 1) -> None:
    """Warn once about `count` cases of a kind, from the first caller outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("inroad.io."):
        level, frame = level + 1, frame.f_back
    more = f" (and {count - 1} more like it)" if count > 1 else ""
    warnings.warn(_placed(file, line, remark + more), FileWarning, stacklevel=level)


def quoted(text: str) -> str:
    """Text from a file, made short and safe to print."""
    return repr(text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "...")


def check_format(format: str | None, known: Collection[str]) -> None:
    if format is not None and not (isinstance(format, str) and format in known):
        raise InputError(f"format must be one of {', '.join(map(repr, known))}, not {format!r}")


def _placed(file: str, line: int | None, text: str) -> str:
    file = file if file.isprintable() else repr(file)
    return f"{file}: {text}" if line is None else f"{file}, line {line}: {text}"
