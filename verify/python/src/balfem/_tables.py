"""A user's arrays as a table for the library's reader, without any rounding."""

from __future__ import annotations

import io
import re
from decimal import Decimal

import numpy as np

from ._arrays import counts_as_doubles, unrounded
from ._native import InputError
from ._text import Value, text_of

COLUMNS = ("x", "u", "du", "v", "dv", "d2u", "w", "slope", "moment", "shear", "curvature")
NUMBER = re.compile(r"[-+]?(\d+/\d+|(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|nan|inf)", re.I | re.ASCII)


def cell_text(value: Value, name: str) -> str:
    if isinstance(value, (float, np.floating)) and not np.isfinite(value):
        return str(value)
    text = text_of(value, name, exact_floats=True).strip()
    if not NUMBER.fullmatch(text):
        raise InputError(f"{name}: {text!r} is neither a decimal nor a fraction; for a point in a "
                         "thin layer, give a Fraction")
    numerator, _, denominator = text.partition("/")
    if not denominator or isinstance(value, str):
        return text
    below = int(Decimal(denominator))
    # A binary number is written as C's %a does.
    is_binary = below & (below - 1) == 0
    return f"{int(Decimal(numerator)):#x}p-{below.bit_length() - 1}" if is_binary else text


def table_of(columns: dict[str, Value]) -> bytes:
    """A .npy file if all are doubles, else text."""
    given = {name: unrounded(each) for name, each in columns.items()}
    arrays = {name: np.asarray(each) for name, each in given.items()}
    for name, array in arrays.items():
        if name not in COLUMNS:
            raise InputError(f"{name} is neither tol nor one of {', '.join(COLUMNS[1:])}")
        if array.shape != arrays["x"].shape:
            raise InputError(f"{name} has the shape {array.shape}, but x has {arrays['x'].shape}")
        if array.size == 0:
            raise InputError("there are no values to compare")
    if all(map(counts_as_doubles, arrays.values())):
        file = io.BytesIO()
        np.save(file, np.column_stack([each.ravel() for each in arrays.values()]).astype(float))
        return file.getvalue()
    cells = [[cell_text(value, name) for value in np.asarray(each, dtype=object).ravel()]
             for name, each in given.items()]
    return "\n".join(";".join(row) for row in [list(given), *zip(*cells)]).encode()
