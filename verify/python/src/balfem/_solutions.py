"""Discrete solutions, and references with proved digits."""

from __future__ import annotations

import copy
import numbers
import os
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path as FilePath
from typing import Any, Callable, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import MOST_DIGITS, Ball, Numbers, Shape, counts_as_doubles, unrounded
from ._native import InputError
from ._problem import Path, Problem, native_of
from ._results import Figure
from ._text import Value, one_method, precision_text, text_of, whole_number
from ._threads import interruptibly

Result = TypeVar("Result")
FIELDS = ("u", "du", "v", "dv")
# So many points take less time than a thread takes to start.
FEW_POINTS = 16


def points_of(problem: _native.Problem, x: Value) -> tuple[_native.Points, Shape]:
    """Floats are their exact doubles. Text and every other kind of number keep all digits."""
    x = unrounded(x.mid if isinstance(x, Ball) else x)
    given = np.asarray(x)
    if counts_as_doubles(given):
        flat = np.ascontiguousarray(given, dtype=float).ravel()
        return _native.Points.doubles(problem, flat), given.shape
    texts = [text_of(each, "x", exact_floats=True) for each in np.asarray(x, dtype=object).ravel()]
    return _native.Points.formulas(problem, texts), given.shape


def for_points(shape: Shape, work: Callable[[_native.Control], Result]) -> Result:
    return work(_native.Control(1)) if np.prod(shape) <= FEW_POINTS else interruptibly(work)


class Values(Mapping[str, Any]):
    """The quantities at some points, as attributes or by name, with the shape of x.

    They are u, du, v and dv. A beam also has w, slope, moment and shear. A shell has those, hoop,
    axial_stress_outer, axial_stress_inner, hoop_stress_outer and hoop_stress_inner.
    """

    def __init__(self, x: Value, names: list[str], known: dict[str, Any],
                 compute: Callable[[str], Any] | None = None) -> None:
        self.x = copy.copy(x)
        self.names = names
        self._known = known
        self._compute = compute

    def __getitem__(self, name: str) -> Any:
        if name not in self._known and name in self.names and self._compute:
            self._known[name] = self._compute(name)
        return self._known[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)

    def __getattr__(self, name: str) -> Any:
        if name not in vars(self).get("names", ()):
            raise AttributeError(f"there is no quantity {name!r} among {vars(self).get('names')}")
        return self[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.names]

    def __reduce__(self) -> tuple[Any, ...]:
        return Values, (self.x, self.names, dict(self))

    def __repr__(self) -> str:
        width = max(map(len, self.names))
        shown = {"x": self.x, **self}
        return "\n".join(f"{name:{width}}  {value}" for name, value in shown.items())

    def to_pandas(self, exact: bool = False) -> Any:
        """A row for each x, with floats. If exact, numbers beyond double are Decimal, and each
        ball has a second column for its radius, such as u_rad."""
        import pandas
        columns = {}
        for name, value in self.items():
            if exact and isinstance(value, Ball):
                columns.update({name: value.mid.decimal(), f"{name}_rad": value.rad.decimal()})
            else:
                columns[name] = value.decimal() if exact and isinstance(value, Numbers) else value
        return pandas.DataFrame({name: np.ravel(column) for name, column in columns.items()},
                                index=pandas.Index(np.ravel(self.x), name="x"))


class Extremum(NamedTuple):
    """A value, and intervals of x outside which it is not attained."""

    value: Ball
    places: Ball


class Extremes(NamedTuple):
    """The least and the greatest value of a quantity."""

    min: Extremum
    max: Extremum


class Reactions(NamedTuple):
    """What the ends, supports and springs carry, positive against a positive force or couple."""

    x: NDArray[np.float64]
    force: Any
    couple: Any


class Solved:
    """What a Solution and a Reference share."""

    problem: Problem
    _handle: _native.Solution | _native.Reference
    _digits: int

    def extremes(self, quantity: str = "u") -> Extremes:
        """Encloses the least and the greatest value of a quantity, and their places."""
        index = self._index(quantity)
        found = interruptibly(lambda _: self._handle.extremes(index, self._digits))
        least, least_at, most, most_at = (Ball(each, (len(each),), self._digits) for each in found)
        return Extremes(Extremum(least[0], least_at), Extremum(most[0], most_at))

    def plot(self) -> Figure:
        """Each quantity over the domain, and magnified in the layers."""
        return Figure(interruptibly(lambda _: self._handle.plot()))

    def __str__(self) -> str:
        return interruptibly(lambda _: self._handle.page().text()).rstrip()

    def _repr_html_(self) -> str:
        return interruptibly(lambda _: self._handle.page().html()) + self.plot().svg

    def _index(self, quantity: str) -> int:
        names = self.problem._handle.quantities()
        if quantity not in names:
            raise InputError(f"there is no quantity {quantity!r}; there are {', '.join(names)}")
        return names.index(quantity)

    def _reactions(self) -> Reactions:
        found = interruptibly(lambda _: self._handle.reactions(self._digits))
        x, force, couple = (Ball(each, (len(each),), self._digits) for each in found)
        return Reactions(np.asarray(x), force, couple)


class Solution(Solved):
    """A discrete solution, from solve(). It pickles by being solved again."""

    _handle: _native.Solution

    def __init__(self, problem: Problem, options: dict[str, list[str]]) -> None:
        native = native_of(problem, sampled=True)
        self.problem = problem
        self._options = options
        self._handle = interruptibly(
            lambda _: _native.Solution.solve(native, options, problem._sampled()))
        self._digits = self._handle.digits()

    def __call__(self, x: Value) -> Values:
        """The values at a point or an array of them: floats for a run in double, else Numbers.

        A float means its exact double. Text such as "1 - eps" reaches into any layer.
        """
        points, shape = points_of(self.problem._handle, x)

        def columns(index: int | None) -> list[Any]:
            found = for_points(shape, lambda control: self._handle.at(points, index, control))
            if isinstance(found[0], _native.Balls):
                return [Numbers(each, shape, self._digits) for each in found]
            return [np.asarray(each).reshape(shape)[()] for each in found]

        return Values(x, self.problem._handle.quantities(), dict(zip(FIELDS, columns(None))),
                      lambda name: columns(self._index(name))[0])

    at = __call__

    @property
    def nodes(self) -> NDArray[np.float64]:
        """Of the mesh, rounded to doubles."""
        return interruptibly(lambda _: np.asarray(self._handle.nodes()))

    @property
    def form(self) -> str:
        """The form that was used: "balanced", "least-squares" or "standard"."""
        return self._handle.form()

    def reactions(self) -> Reactions:
        """Those of the discrete solution, of the same type as its values."""
        x, force, couple = self._reactions()
        if self._options["precision"] == ["double"]:
            return Reactions(x, np.asarray(force), np.asarray(couple))
        return Reactions(x, force.mid, couple.mid)

    def __reduce__(self) -> tuple[Any, ...]:
        return Solution, (self.problem, self._options)

    def __repr__(self) -> str:
        options = ", ".join(f"{key} = {texts[0]}" for key, texts in self._options.items()
                            if key != "nodes")
        return f"<Solution of {self.problem!r}: {options}>"


class Reference(Solved):
    """The exact solution, enclosed; from reference() or Reference.load(). It pickles."""

    _handle: _native.Reference

    def __init__(self, native: _native.Reference) -> None:
        if not isinstance(native, _native.Reference):
            raise TypeError("a Reference comes from reference() or Reference.load()")
        self._handle = native
        self._digits = native.asked
        self.problem = Problem._of(native.problem)

    def at(self, x: Value) -> Values:
        """Balls that contain the exact values at a point, or at an array of them.

        A float means its exact double. Text such as "0.1" or "1 - eps" means just that.
        """
        points, shape = points_of(self.problem._handle, x)
        names = self.problem._handle.quantities()

        def columns(wanted: tuple[str, ...]) -> dict[str, Ball]:
            indices = [names.index(name) for name in wanted]
            found = for_points(shape, lambda control: self._handle.at(points, indices, control))
            return {name: Ball(each, shape, self._digits) for name, each in zip(wanted, found)}

        return Values(x, names, columns(FIELDS), lambda name: columns((name,))[name])

    __call__ = at

    @property
    def digits(self) -> int:
        """How many are proved, relative to each field's maximum; at most those asked for."""
        return max(0, min(self._handle.digits(), self._digits))

    @property
    def shortfall(self) -> str:
        """Why there are fewer digits than were asked for; else empty."""
        if self.digits == self._digits:
            return ""
        return self._handle.shortfall() or "the saved solution is no more accurate"

    def reactions(self) -> Reactions:
        """The exact ones, enclosed."""
        return self._reactions()

    def save(self, path: Path) -> None:
        """In the format of the program's --save; the file is replaced in one step."""
        _native.write_file(os.fspath(path), self._saved())

    @staticmethod
    def load(path: Path) -> Reference:
        """Reads a saved reference, and proves its bound again."""
        return loaded(FilePath(path).read_bytes(), os.fspath(path))

    def __reduce__(self) -> tuple[Any, ...]:
        return loaded, (self._saved().encode(), "the pickle")

    def __repr__(self) -> str:
        return f"<Reference of {self.problem!r}: {self.digits} digits>"

    def _saved(self) -> str:
        return interruptibly(lambda _: self._handle.saved())


def loaded(contents: bytes, name: str) -> Reference:
    return Reference(interruptibly(lambda _: _native.Reference.load(contents, name)))


def solve(problem: Problem, N: int | None = None, p: int = 3, precision: Value = "double",
          **options: Value) -> Solution:
    """The finite element solution; call it with x for its values.

    Args:
        N: the elements between two breakpoints; 64 by default.
        p: the degree.
        precision: "double", "quad", or a number of digits.
        options: lam, sigma, mesh, mesh_function, nodes, layers, form and solver, as the program's;
            lam is its --lambda.
    """
    chosen = precision_text("double" if precision is None else precision)
    return Solution(problem, {**one_method(N, p, options), "precision": [chosen]})


def reference(problem: Problem, digits: int = 30, *, effort: float = 1,
              threads: int | None = None) -> Reference:
    """Encloses the exact solution to so many digits of each field's maximum.

    If they are out of reach it warns, and gives the enclosure that it did prove.

    Args:
        effort: multiplies the limit on the work, which is about a quarter of an hour.
        threads: by default one for each core. The result does not depend on it.

    Raises:
        UndecidedError: if the energy cannot be proved positive, as at or beyond buckling.
    """
    native = native_of(problem)
    asked = whole_number(digits, "digits", 1, MOST_DIGITS)
    if not isinstance(effort, numbers.Real):
        raise InputError(f"effort must be a number, not {effort!r}")
    result = Reference(interruptibly(
        lambda control: _native.Reference.prove(native, asked, effort, control), threads))
    if result.shortfall:
        warnings.warn(f"only {result.digits} of {asked} digits are proved: {result.shortfall}",
                      RuntimeWarning, stacklevel=2)
    return result
