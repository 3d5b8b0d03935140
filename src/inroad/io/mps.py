"""MPS, free and fixed."""

from typing import Any

from inroad._core.io.draft import Draft, ParseError
from inroad._core.io.mps import MpsParser
from inroad.io.source import Text


def parse(text: Text, fixed: bool = False) -> tuple[Draft, dict[str, Any]]:
    """Try the free format, then the fixed one. If neither fits, the one that came further knows the cause."""
    failures = []
    for by_columns in (True,) if fixed else (False, True):
        parser = MpsParser(text.data, text.encoding, by_columns)
        try:
            return parser, parser.read()
        except ParseError as failure:
            failures.append(failure.args)
    raise ParseError(*max(failures, key=lambda failure: failure[0]))
