"""Studies, verdicts, comparisons, constants and matrices."""

from __future__ import annotations

import os
from typing import Any, Callable, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import MOST_DIGITS, Ball
from ._native import InputError
from ._own_method import verify_method
from ._problem import Problem, existing, native_of
from ._results import Comparison, Constants, Study, Verification
from ._solutions import Reference
from ._tables import table_of
from ._text import Value, flag, is_function, one_method, options_of, text_of, texts_of, whole_number
from ._threads import interruptibly

ELEMENTS_FOR_CONSTANTS = 16


def study(problem: Problem, N: Value = None, p: Value = None, eps: Value = None, *,
          precision: Value = None, certify: bool = False, threads: int | None = None,
          **options: Value) -> Study:
    """The errors of the method and their rates, for each combination of the lists.

    Args:
        N: by default 16 to 256; up to 2**1024 for the paper's equation.
        p: by default 3.
        eps: by default the problem's own. It may be a formula in N.
        precision: "quad" by default, "double", or numbers of digits.
        certify: also prove two-sided bounds on each error.
        options: as for solve(), with lists for lam and sigma; and where, as for verify().
    """
    native = native_of(problem, needs_eps=False)
    listed = native.eps_list() if eps is None else eps
    if isinstance(listed, list) and not listed and eps is None:
        native_of(problem)
        listed = None
    grid = options_of(dict(N=N, p=p, eps=listed, precision=precision, **options), lists=True)
    return Study(interruptibly(
        lambda control: _native.study(native, grid, flag(certify, "certify"), control), threads))


def verify(claims: Value = None, *, problem: Problem | None = None, error: Value = None,
           bound: Value = None, method: Callable[..., Value] | None = None, p: Value = None,
           N: Value = None, eps: Value = None, where: Value = None, thorough: bool = False,
           controls: bool = False, threads: int | None = None, **options: Value) -> Verification:
    """Judges the paper's claims, or whether error <= C bound with one C for all N and eps.

    Args:
        claims: ids such as "convergence"; by default all fifteen, unless an error is given.
        problem: by default the paper's two examples. Its eps is swept, unless eps is given here.
        error: a formula in the measured errors, such as "u + v". Or your own method: a function of
            (eps, N), and of p if it has such a parameter, that returns its error. Unless they are
            given, N is 16 to 1024, eps is 1 to 1e-10, 1/N and N^-2, and p is its default or 3.
        bound: a formula in N, p and eps; for our method also in h, lambda, sigma and the errors.
        method: a function like that, which returns a dict of errors for the two formulas to name.
        where: conditions such as "eps <= 1/N".
        thorough: take the larger default grid.
        controls: check a false variant of each claim instead.
        options: precision, and the method's options as for study().
    """
    if isinstance(claims, Problem) and problem is None:
        claims, problem = None, claims
    if is_function(claims) and error is None:
        claims, error = None, claims
    if (error is None) != (bound is None):
        raise InputError("error and bound go together")
    if is_function(error):
        if method is not None:
            raise InputError("give a function as error or as method, not as both")
        method, error = error, "error"
    sides = None if error is None else (text_of(error, "error"), text_of(bound, "bound"))
    grid = options_of(dict(p=p, N=N, eps=eps, where=where, **options), lists=True)
    modes = flag(thorough, "thorough"), flag(controls, "controls")
    if method is not None:
        if sides is None or claims is not None or problem is not None or options or any(modes):
            raise InputError("your own method takes error, bound, p, N, eps and where only")
        return verify_method(method, *sides, grid, threads)
    ids = [] if claims is None else texts_of(claims, "claims")
    problems = ([Problem(example=name) for name in ("one-layer", "two-layer")]
                if problem is None else [problem])
    natives = [native_of(each, needs_eps=False) for each in problems]
    return Verification(interruptibly(
        lambda control: _native.verify(natives, ids, sides, grid, *modes, control), threads))


def compare(reference: Reference | Problem, x: Value, *, tol: Value = None,
            threads: int | None = None, **values: Value) -> Comparison:
    """Encloses the errors of your own results.

    Args:
        reference: or a problem, whose reference is then proved to as many digits as are needed.
        x: the points, with the values by their names: u, du, v, dv and d2u, or for a shell or beam
            w, slope, moment, shear and curvature. A float means its exact double. Or the path of a
            table that holds them all.
        tol: relative to each field's maximum.
    """
    proved = reference._handle if isinstance(reference, Reference) else None
    native = native_of(reference.problem if isinstance(reference, Reference) else reference)
    if not values and not isinstance(x, (str, os.PathLike)):
        raise InputError("there are no values to compare; give them as in u=...")
    path = "-" if values else existing(x)
    table = table_of({"x": x, **values}) if values else b""
    columns = ["x", *values] if values else None
    tolerance = None if tol is None else text_of(tol, "tol")
    return Comparison(interruptibly(
        lambda control: _native.compare(native, proved, path, table, columns, tolerance, control),
        threads))


def constants(problem: Problem, N: int | None = None, p: int = 3, digits: int = 15, *,
              threads: int | None = None, **options: Value) -> Constants:
    """Encloses the best coercivity and continuity constants on the discrete space.

    Args:
        N: 16 by default, or as many elements as the nodes have.
        options: as for solve().
    """
    native = native_of(problem)
    is_default = N is None and options.get("nodes") is None
    method = one_method(ELEMENTS_FOR_CONSTANTS if is_default else N, p, options)
    asked = whole_number(digits, "digits", 1, MOST_DIGITS)
    both, page = interruptibly(
        lambda control: _native.constants(native, method, asked, control), threads)
    return Constants(page, Ball(both, (2,), asked))


class LinearSystem(NamedTuple):
    """matrix @ unknowns = load. The unknowns run from left to right: at a node u, eps u',
    sqrt(eps) v and eps^(3/2) v', without what an end prescribes; then an element's bubbles."""

    matrix: Any
    gram: Any
    """The inner product of the balanced norm."""
    load: NDArray[np.float64]


def assemble(problem: Problem, N: int | None = None, p: int = 3, **options: Value) -> LinearSystem:
    """The Galerkin equations in double, as SciPy's csc_matrix.

    Args:
        options: as for solve().
    """
    from scipy.sparse import csc_matrix
    native = native_of(problem, sampled=True)
    method = one_method(N, p, options)
    matrix, gram, loads = interruptibly(
        lambda _: _native.assemble(native, method, problem._sampled()))
    load = np.asarray(loads)
    shape = (load.size, load.size)
    return LinearSystem(csc_matrix(tuple(map(np.asarray, matrix)), shape),
                        csc_matrix(tuple(map(np.asarray, gram)), shape), load)
