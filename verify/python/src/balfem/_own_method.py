"""Verdicts on a user's method, which is a Python function."""

from __future__ import annotations

import inspect
import numbers
import re
import sys
from collections.abc import Mapping
from typing import Callable

from . import _native
from ._arrays import Ball
from ._native import InputError
from ._results import Verification
from ._text import Value, text_of
from ._threads import interruptibly

Method = Callable[..., Value]


def parameters_of(function: Method) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except ValueError:
        return {}


def call(method: Method, eps: float, n: int, p: int) -> Value:
    """By name where the parameters' names tell which is which, and else as (eps, N)."""
    named = {name: each for name, each in parameters_of(method).items()
             if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)}
    degree = {"p": p} if "p" in named else {}
    eps_name = next((name for name in named if name in ("eps", "epsilon")), None)
    size_name = next((name for name in named if name in ("N", "n")), None)
    if eps_name and size_name:
        return method(**{eps_name: eps, size_name: n}, **degree)
    if next(iter(named), "") == size_name:
        raise InputError(f"the function takes {size_name} first; call its other parameter eps")
    return method(eps, n, **degree)


def verify_method(method: Method, error: str, bound: str, grid: dict[str, list[str]],
                  threads: int | None) -> Verification:
    def errors(eps: float, n: str, p: int) -> dict[str, str]:
        if not sys.float_info.min <= eps <= sys.float_info.max:
            raise InputError("your method gets eps as a float, which cannot hold one of these")
        found = call(method, eps, int(n), p)
        named = found if isinstance(found, Mapping) else {"error": found}
        return {str(name): text_of(value.mid if isinstance(value, Ball) else value,
                                   f"the {name} for eps = {eps}, N = {n}")
                for name, value in named.items()}

    degree = parameters_of(method).get("p")
    if degree and isinstance(degree.default, numbers.Integral):
        grid = {"p": [str(degree.default)], **grid}
    has_degree = bool(degree or "p" in grid or re.search(r"\bp\b", f"{error} {bound}"))
    return Verification(interruptibly(
        lambda control: _native.verify_method(errors, has_degree, error, bound, grid, control),
        threads))
