"""Python's values as the exact text that the libraries read."""

from __future__ import annotations

import math
import numbers
import sys
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from ._native import InputError

# A number of any kind, a formula as text, or a SymPy expression.
Value = Any


def is_symbolic(value: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic)


def is_function(value: object) -> bool:
    return callable(value) and not is_symbolic(value)


def is_list(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return (isinstance(value, Iterable) and not isinstance(value, (str, bytes))
            and getattr(value, "shape", None) != () and not is_symbolic(value))


def integer_text(value: int) -> str:
    """Unlike str(), for any length."""
    return format(Decimal(value), "f")


def fraction_text(value: Fraction) -> str:
    numerator = integer_text(value.numerator)
    return numerator if value.denominator == 1 else f"{numerator}/{integer_text(value.denominator)}"


def exact_fraction(value: Value) -> Fraction:
    """Of a finite number of Python, NumPy, mpmath or balfem; a float is its exact double."""
    if hasattr(value, "_mpf_"):
        sign, mantissa, exponent, _ = value._mpf_
        if mantissa == 0 and exponent != 0:
            raise ValueError("it is not finite")
        return Fraction(int(-mantissa if sign else mantissa)) * Fraction(2) ** int(exponent)
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return Fraction(*value.as_integer_ratio())


def text_of(value: Value, name: str, *, exact_floats: bool = False) -> str:
    """A float means its shortest decimal, unless it is to be taken as the exact double."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, str):
        return value
    if is_symbolic(value):
        from ._sympy import formula_of
        return formula_of(value)
    if isinstance(value, (float, np.floating)) and not exact_floats and math.isfinite(value):
        return str(value)
    if isinstance(value, Decimal) and value.is_finite():
        return str(value)
    try:
        if isinstance(value, (bool, np.bool_)):
            raise AttributeError
        return fraction_text(exact_fraction(value))
    except AttributeError:
        raise InputError(f"{name}: {value!r} is neither a real number nor a formula") from None
    except (ValueError, OverflowError):
        raise InputError(f"{name}: {value} is not finite") from None


def texts_of(values: Value, name: str) -> list[str]:
    """Of one value, or of a list of them."""
    texts = [text_of(value, name) for value in (values if is_list(values) else [values])]
    if not texts:
        raise InputError(f"{name}: the list is empty")
    return texts


def whole_number(value: Value, name: str, least: int = 0, most: int | None = None) -> int:
    is_whole = (isinstance(value, numbers.Real) and not isinstance(value, bool)
                and (isinstance(value, numbers.Integral) or float(value).is_integer()))
    if not is_whole or value < least or (most is not None and value > most):
        limits = f"at least {least}" if most is None else f"from {least} to {most}"
        raise InputError(f"{name} must be a whole number, {limits}, not {value!r}")
    return int(value)


def precision_text(value: Value) -> str:
    if value in (float, np.float64):
        return "double"
    if not isinstance(value, (str, numbers.Real)):
        raise InputError(f'precision must be "double", "quad" or a number of digits, not {value!r}')
    return value if isinstance(value, str) else str(whole_number(value, "precision"))


def flag(value: Value, name: str) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


LISTS = {"eps": "eps", "lam": "lambda", "sigma": "sigma", "where": "where"}
WORDS = ("mesh", "mesh_function", "layers", "form", "solver")


def options_of(given: dict[str, Value], *, lists: bool) -> dict[str, list[str]]:
    """The options of a method, as the binary module takes them; None means the default."""
    if is_list(given.get("mesh")) or (given.get("nodes") is not None and given.get("mesh")):
        raise InputError("give either the name of one mesh, or your own as nodes=[...]")
    options: dict[str, list[str]] = {}
    for name, value in given.items():
        if name not in (*LISTS, *WORDS, "N", "p", "precision", "nodes"):
            hint = "; lambda is written lam" if name.startswith("lam") else ""
            raise TypeError(f"there is no option {name!r}{hint}")
        if value is None:
            continue
        if name == "nodes":
            exact = [text_of(x, name) for x in (value if is_list(value) else [value])]
            options[name] = ["\n".join(exact)]
            continue
        if is_list(value) and (name in WORDS or not lists):
            raise InputError(f"{name} takes one value here, not a list")
        values = list(value) if is_list(value) else [value]
        if name in ("N", "p"):
            values = [integer_text(whole_number(each, name)) for each in values]
        elif name == "precision":
            values = [precision_text(each) for each in values]
        options[LISTS.get(name, name)] = texts_of(values, name)
    return options


def one_method(N: Value, p: Value, options: dict[str, Value]) -> dict[str, list[str]]:
    """The options of a call that sweeps nothing."""
    for name in ("eps", "where", "precision"):
        if name in options:
            hint = "; see Problem.replace()" if name == "eps" else ""
            raise TypeError(f"there is no option {name!r} here{hint}")
    return options_of({"N": N, "p": p, **options}, lists=False)
