"""Arrays of numbers that a double cannot hold, and of enclosures."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import NDArray

from . import _native
from ._native import InputError
from ._text import Value, exact_fraction, whole_number

Self = TypeVar("Self", bound="Array")
Shape = tuple[int, ...]
MOST_DIGITS = 1_000_000
# As in NumPy, a long array is shown by its ends.
MOST_SHOWN = 12
COMPARISONS = (np.equal, np.not_equal, np.less, np.less_equal, np.greater, np.greater_equal)
SUMS = (np.add, np.subtract)
# The fill with the alignment, and the width, of a format specification.
LAYOUT = re.compile(r"(.?[<>^])?[-+ ]?z?#?0?(\d*)")


def unrounded(values: Value) -> Value:
    """With Fractions for any Numbers in it, which NumPy would round."""
    if isinstance(values, Ball):
        raise InputError("a ball is not one number; take its mid")
    if isinstance(values, Numbers):
        return values.fraction()
    if isinstance(values, (list, tuple)) and any(
            issubclass(kind, (Array, list, tuple)) for kind in set(map(type, values))):
        return [unrounded(each) for each in values]
    return values


def counts_as_doubles(array: NDArray[Any]) -> bool:
    """True for NumPy's integers, and its floats up to double."""
    return array.dtype.kind in "fiu" and array.dtype.itemsize <= np.dtype(float).itemsize


def operand(values: Value) -> NDArray[np.object_]:
    """As Fractions, as far as they are finite numbers. A ball is its midpoint."""
    def convert(each: Value) -> Value:
        try:
            return exact_fraction(each)
        except (AttributeError, ValueError, OverflowError):
            return each
    given = np.asarray(unrounded(values.mid if isinstance(values, Ball) else values), dtype=object)
    return np.asarray(np.frompyfunc(convert, 1, 1)(given), dtype=object)


class Array(NDArrayOperatorsMixin):
    """Indexes like a NumPy array. Comparisons are exact, and a sum or difference is rounded to
    double only at the end. All other arithmetic, float() and numpy.asarray() round first."""

    def __init__(self, balls: _native.Balls, shape: Shape, digits: int) -> None:
        self._balls = balls
        self._digits = digits
        self.shape = shape

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError("a single number has no length")
        return self.shape[0]

    def __iter__(self: Self) -> Iterator[Self]:
        return (self._taken(row) for row in self._places()[:len(self)])

    def __getitem__(self: Self, index: Any) -> Self:
        return self._taken(self._places()[index])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self._balls.doubles(), dtype=dtype).reshape(self.shape)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if any(isinstance(each, Array) for each in options.get("out", ())):
            raise TypeError("these numbers cannot be changed in place")
        if ufunc in COMPARISONS + SUMS and method == "__call__" and not options:
            exact = ufunc(*map(operand, inputs))
            return np.asarray(exact, dtype=bool if ufunc in COMPARISONS else float)[()]
        doubles = [np.asarray(each) if isinstance(each, Array) else each for each in inputs]
        return getattr(ufunc, method)(*doubles, **options)

    def __float__(self) -> float:
        if self.size != 1:
            raise TypeError("only a single number converts to a float; use numpy.asarray")
        return float(np.asarray(self).item())

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __str__(self) -> str:
        if self.size > MOST_SHOWN:
            first, last = self._taken(np.array([0, self.size - 1])).text()
            return f"[{first} ... {last}], of shape {self.shape}"
        texts = self.text()
        return np.array2string(texts, formatter={"all": str}) if self.shape else str(texts)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self})"

    def text(self, digits: int | None = None) -> Any:
        raise NotImplementedError

    def _places(self) -> NDArray[np.int64]:
        return np.arange(self.size, dtype=np.int64).reshape(self.shape)

    def _taken(self: Self, places: Any) -> Self:
        flat = np.ascontiguousarray(places, dtype=np.int64).ravel()
        return type(self)(self._balls.take(flat), np.shape(places), self._digits)

    def _shown(self, digits: int | None) -> int:
        return self._digits if digits is None else whole_number(digits, "digits", 1, MOST_DIGITS)

    def _shaped(self, items: Sequence[object]) -> Any:
        """The one item, or an array of objects."""
        result = np.empty(self.size, dtype=object)
        result[:] = items
        return result.reshape(self.shape)[()]


class Numbers(Array):
    """Exact binary numbers: one, or an array. Each method gives one result, or an array of them."""

    def text(self, digits: int | None = None) -> Any:
        """Rounded to so many digits; by default to enough for the precision of the run."""
        return self._shaped(self._balls.text(self._shown(digits)))

    def fraction(self) -> Any:
        """Exactly, as Fraction."""
        return self._shaped([mantissa * Fraction(2) ** power for mantissa, power in self._exact()])

    def decimal(self) -> Any:
        """Exactly, as Decimal, whatever the context's precision is."""
        def convert(mantissa: int, power: int) -> Decimal:
            whole = mantissa << power if power >= 0 else mantissa * 5 ** -power
            sign, digits, _ = Decimal(whole).as_tuple()
            return Decimal((sign, digits, min(power, 0)))
        return self._shaped([convert(*each) for each in self._exact()])

    def mpmath(self) -> Any:
        """Exactly, as mpmath.mpf, whatever mpmath's precision is."""
        from mpmath import libmp, mp
        return self._shaped([mp.make_mpf(libmp.from_man_exp(*each)) for each in self._exact()])

    def as_integer_ratio(self) -> tuple[int, int]:
        """Of a single number, as for a float."""
        value: Fraction = self.fraction()
        return value.as_integer_ratio()

    def __format__(self, spec: str) -> str:
        return format(self.decimal(), spec) if spec else str(self)

    def _mpmath_(self, *_: object) -> Any:
        """Lets mpmath's functions take a single number."""
        if self.shape:
            raise TypeError("mpmath takes one number at a time; use mpmath() for an array")
        return self.mpmath()

    def _exact(self) -> list[tuple[int, int]]:
        return [(int(mantissa, 16), power) for mantissa, power in self._balls.exact()]


class Ball(Array):
    """Proved enclosures: one, or an array. As a double, a ball is its midpoint."""

    @property
    def mid(self) -> Numbers:
        return self._numbers(self._balls.mid())

    @property
    def rad(self) -> Numbers:
        """The true value is at most this far from the midpoint."""
        return self._numbers(self._balls.rad())

    @property
    def lower(self) -> Numbers:
        return self._numbers(self._balls.lower())

    @property
    def upper(self) -> Numbers:
        return self._numbers(self._balls.upper())

    def text(self, digits: int | None = None) -> Any:
        """Only digits that are certain, and at most so many; "0 +/- bound" if there is none."""
        return self._shaped(self._balls.certain(self._shown(digits)))

    def contains(self, value: Value) -> Any:
        """Compares exactly; a float is its double, text is a decimal or a fraction, and a ball
        must be inside as a whole."""
        if isinstance(value, Ball):
            return self.contains(value.lower) & self.contains(value.upper)

        def convert(each: Value) -> Fraction:
            try:
                return Fraction(each) if isinstance(each, str) else exact_fraction(each)
            except (AttributeError, ValueError, ArithmeticError):
                raise InputError(f"{each!r} is not a finite rational number") from None
        exact = np.frompyfunc(convert, 1, 1)(np.asarray(unrounded(value), dtype=object))
        return (self.lower <= exact) & (self.upper >= exact)

    def __format__(self, spec: str) -> str:
        """If the format asks for a digit that is not certain, it gives those that are."""
        if spec and not self.shape and format(self.lower, spec) == format(self.upper, spec):
            return format(self.lower, spec)
        alignment, width = LAYOUT.findall(spec)[0]
        return format(str(self), (alignment or ">") + width)

    def __contains__(self, value: Value) -> bool:
        return bool(np.all(self.contains(value)))

    def _numbers(self, balls: _native.Balls) -> Numbers:
        # A midpoint is shown with some digits that are not certain, so that its rounding is small.
        further_digits = 6
        return Numbers(balls, self.shape, self._digits + further_digits)
