"""Problems, shells and beams."""

from __future__ import annotations

import inspect
import json
import os
from collections.abc import Iterable, Iterator, Mapping, Set
from typing import Any, Callable, TypeVar, Union

import numpy as np

from . import _native
from ._native import InputError
from ._text import Value, is_function, is_list, is_symbolic, text_of

Self = TypeVar("Self", bound="Problem")
Path = Union[str, "os.PathLike[str]"]
Points = Union[Iterable[Mapping[str, Value]], None]
Parameters = Union[Mapping[str, Value], None]
Functions = dict[str, Callable[[float], float]]
# What a Shell and a Beam take as **others.
STRUCTURE_ARGUMENTS = ("start", "left", "right", "left_moment", "right_moment", "points", "rings",
                       "parameters")


def existing(path: Path) -> str:
    """Raises what open() would for a file that is not there."""
    os.stat(path)
    return os.fspath(path)


def symbolic_parts(value: Value) -> Iterator[Value]:
    if is_symbolic(value):
        yield value
    elif isinstance(value, (Mapping, list, tuple)):
        for each in value.values() if isinstance(value, Mapping) else value:
            yield from symbolic_parts(each)


def datum_text(value: Value, name: str) -> str:
    """Of a value, or of a list of pairs (x, value)."""
    if not is_list(value):
        return text_of(value, name)
    if not all(is_list(pair) and len(pair) == 2 for pair in value):
        raise InputError(f"{name}: a list must be one of pairs (x, value)")
    pairs = (f"[{text_of(x, name)}, {text_of(y, name)}]" for x, y in value)
    return f"[{', '.join(pairs)}]"


def end_text(end: Value, name: str) -> str:
    if not is_list(end):
        return text_of(end, name)
    if isinstance(end, (Mapping, Set)):
        raise InputError(f"{name}: an end with data is a tuple such as ('clamped', 1, 0)")
    kind, *data = [text_of(each, name) for each in end] or [""]
    return f"{kind}:{','.join(data)}" if data else kind


def point_texts(point: object) -> dict[str, str]:
    if not isinstance(point, Mapping):
        raise InputError(f"points: each is a dict such as {{'at': 0.5, 'force': 1}}, not {point!r}")
    return {str(key): str(value).lower() if isinstance(value, (bool, np.bool_))
            else text_of(value, f"points: {key}") for key, value in point.items()}


def ring_texts(ring: Value) -> dict[str, str]:
    if not is_list(ring) or isinstance(ring, Mapping) or len(ring) != 2:
        raise InputError(f"rings: each is a pair (x, load), not {ring!r}")
    return {"at": text_of(ring[0], "rings"), "load": text_of(ring[1], "rings")}


def written(value: Value, key: str) -> Any:
    """An argument as it stands in a saved problem."""
    if key in ("points", "rings"):
        if not is_list(value) or isinstance(value, Mapping):
            raise InputError(f"{key} must be a list")
        return [(point_texts if key == "points" else ring_texts)(each) for each in value]
    if key == "parameters":
        if not isinstance(value, Mapping):
            raise InputError("parameters must be a dict")
        return {str(name): datum_text(each, str(name)) for name, each in value.items()}
    if key == "eps" and is_list(value):
        raise InputError("a problem has one eps; study() and verify() take a list")
    return end_text(value, key) if key in ("left", "right") else datum_text(value, key)


class Problem:
    """eps^4 (a u'')'' - eps^2 (b u')' + 4 c u = f on (0, 1). It is immutable, and pickles.

    Each value is a number, a formula in x and eps, or a SymPy expression; a float means its
    shortest decimal. f, a, b and c may be lists of pairs (x, value). For solve() and assemble() in
    double, f, a and c may be functions of a float; list their jumps as points with only "at".

    Args:
        eps: may be left out for verify(), and for a study() with a list of its own.
        exact: a manufactured solution, in place of f and the end data.
        example: "one-layer" or "two-layer", the examples of the paper.
        left, right: "clamped", "simple", "free" or "sliding"; or that and its two data, in a tuple.
        points: dicts of at, force, couple, spring, rotational_spring, support and hinge.
        rings: pairs (x, force).
        parameters: names that the formulas may use.
    """

    _kind = "problem"
    _may_be_functions: tuple[str, ...] = ("f", "a", "c")

    def __init__(self, eps: Value = None, f: Value = None, *, a: Value = None, b: Value = None,
                 c: Value = None, exact: Value = None, example: str | None = None,
                 left: Value = None, right: Value = None, points: Points = None,
                 rings: Value = None, parameters: Parameters = None) -> None:
        self._state({"kind": self._kind}, {}, locals())

    @staticmethod
    def from_file(path: Path) -> Problem:
        """Reads a TOML file, which gives a Problem, a Shell or a Beam."""
        return Problem._of(_native.Problem.read(existing(path)))

    def replace(self: Self, **changes: Value) -> Self:
        """The same with other arguments; None removes one."""
        removed = [key for key, value in changes.items() if value is None]
        known = set(inspect.signature(type(self)).parameters)
        if "others" in known:
            known = known - {"others"} | set(STRUCTURE_ARGUMENTS)
        for key in removed:
            if key not in known:
                raise InputError(f"a {self._kind} has no argument {key!r} to remove")
        result = object.__new__(type(self))
        result._state({key: value for key, value in self._source.items() if key not in removed},
                      {key: value for key, value in self._functions.items() if key not in changes},
                      changes)
        return result

    @property
    def eps(self) -> float | None:
        """Rounded to a double. That of a shell or beam is derived from its data."""
        return self._handle.eps() if self._has_eps() else None

    def __repr__(self) -> str:
        given = {**self._source, **self._functions}
        listed = ", ".join(f"{key}={value!r}" for key, value in given.items() if key != "kind")
        return f"{type(self).__name__}({listed})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash(json.dumps(self._source, sort_keys=True))

    def __getstate__(self) -> tuple[dict[str, Any], Functions]:
        return self._source, self._functions

    def __setstate__(self, state: tuple[dict[str, Any], Functions]) -> None:
        self._state(*state, {})

    @staticmethod
    def _of(native: _native.Problem) -> Problem:
        source = json.loads(native.json())
        kinds = {Problem._kind: Problem, Shell._kind: Shell, Beam._kind: Beam}
        result: Problem = object.__new__(kinds[source["kind"]])
        result._source, result._functions, result._handle = source, {}, native
        return result

    def _state(self, source: dict[str, Any], functions: Functions,
               arguments: dict[str, Value]) -> None:
        for key, value in arguments.items():
            if value is None or value is self:
                continue
            if is_function(value):
                if key not in self._may_be_functions:
                    raise InputError(f"{key}: a {self._kind} takes a callable only as "
                                     f"{' or '.join(self._may_be_functions)}")
                functions[key] = value
                source.pop(key, None)
            else:
                source[key] = written(value, key)
        for symbolic in symbolic_parts(arguments):
            from ._sympy import check_symbols
            check_symbols(symbolic, source.get("parameters", {}))
        if functions and ("exact" in source or "example" in source):
            raise InputError("a callable cannot go with exact or example, which need formulas")
        self._handle = _native.Problem(json.dumps(source))
        self._source = json.loads(self._handle.json())
        self._functions = functions

    def _has_eps(self) -> bool:
        return self._kind != "problem" or "eps" in self._source

    def _sampled(self) -> Functions:
        def checked(key: str, function: Callable[[float], float]) -> Callable[[float], float]:
            def sample(x: float) -> float:
                value = function(x)
                if (isinstance(value, (str, bytes, complex, np.complexfloating))
                        or not hasattr(value, "__float__")):
                    raise InputError(f"{key}({x}) is {value!r}, which is not a real number")
                return float(value)
            return sample
        return {key: checked(key, function) for key, function in self._functions.items()}


class Shell(Problem):
    """A circular cylindrical shell, in any consistent units. Values may depend on x and on L.

    Args:
        pressure: positive outwards. For solve() in double it may be a function of a float.
        axial: the axial force per unit circumference, which acts through Poisson's ratio.
        tension: the axial force that also bends the wall; negative in compression.
        others: start, left, right, left_moment, right_moment, points, rings and parameters, as in a
            Problem, but in physical units.
    """

    _kind = "shell"
    _may_be_functions = ("pressure",)

    def __init__(self, *, length: Value, radius: Value, thickness: Value, young: Value,
                 poisson: Value, pressure: Value = None, axial: Value = None, tension: Value = None,
                 **others: Value) -> None:
        self._state({"kind": self._kind}, {}, dict(
            length=length, radius=radius, thickness=thickness, young=young, poisson=poisson,
            pressure=pressure, axial=axial, tension=tension, **others))


class Beam(Problem):
    """(D w'')'' - (T w')' + k w = q, in any consistent units. Values may depend on x and on L.

    Args:
        stiffness, tension, foundation, load: D, T, k and q. For solve() in double, the load may be
            a function of a float.
        others: as for a Shell.
    """

    _kind = "beam"
    _may_be_functions = ("load",)

    def __init__(self, *, length: Value, stiffness: Value, load: Value = None,
                 foundation: Value = None, tension: Value = None, **others: Value) -> None:
        self._state({"kind": self._kind}, {}, dict(
            length=length, stiffness=stiffness, load=load, foundation=foundation, tension=tension,
            **others))


def native_of(problem: object, *, needs_eps: bool = True, sampled: bool = False) -> _native.Problem:
    """The problem for a call; only one that samples it can take callables."""
    if not isinstance(problem, Problem):
        raise TypeError(f"a Problem, Shell or Beam is needed, not {problem!r}")
    if needs_eps and not problem._has_eps():
        raise InputError("this problem has no eps")
    if needs_eps and len(problem._handle.eps_list()) > 1:
        raise InputError("this problem has a list of eps; choose one by replace(eps=...)")
    if problem._functions and not sampled:
        raise InputError(
            f"{', '.join(problem._functions)}: a callable can only be sampled, so nothing about it "
            "can be proved; give a formula or a SymPy expression")
    return problem._handle
