"""Models from and to files of any format."""

import scipy.sparse as sp

from inroad._core.io.draft import ParseError
from inroad.io import mps
from inroad.io.messages import check_format, error_at, warn_at
from inroad.io.source import MAX_LINE_LENGTH, MAX_SIZE, File, load
from inroad.model import Model


def read(
    source: File, *, format: str | None = None, max_line_length: float = MAX_LINE_LENGTH, max_size: float = MAX_SIZE
) -> Model:
    """Read a model from a path, a file object or "-" (standard input)."""
    check_format(format, ("mps", "fixed-mps"))
    text = load(source, max_line_length, max_size)
    try:
        parser, arguments = mps.parse(text, format == "fixed-mps")
    except ParseError as error:
        raise error_at(text.name, *error.args) from None
    for note in parser.notes.values():
        warn_at(text.name, *note)
    arguments["A"] = sp.coo_array(arguments["A"], shape=(len(arguments["row_names"]), len(arguments["c"]))).tocsc()
    return Model(**arguments)
