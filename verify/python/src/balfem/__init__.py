"""Balanced finite elements for eps^4 (a u'')'' - eps^2 (b u')' + 4 c u = f, in verified arithmetic.

State a Problem, Shell or Beam. Then solve() it, prove the digits of its reference(), study() its
errors, verify() an estimate, or compare() the results of your own solver.
"""

from . import _native, testing
from ._arrays import Ball, Numbers
from ._native import InputError, LimitError, UndecidedError
from ._problem import Beam, Problem, Shell
from ._results import Claim, Comparison, Constants, Figure, Study, Verification
from ._runs import LinearSystem, assemble, compare, constants, study, verify
from ._solutions import (Extremes, Extremum, Reactions, Reference, Solution, Values, reference,
                         solve)

__version__: str = _native.version
__all__ = [
    "Ball", "Beam", "Claim", "Comparison", "Constants", "Extremes", "Extremum", "Figure",
    "InputError", "LimitError", "LinearSystem", "Numbers", "Problem", "Reactions", "Reference",
    "Shell", "Solution", "Study", "UndecidedError", "Values", "Verification", "assemble", "compare",
    "constants", "reference", "solve", "study", "testing", "verify"]
