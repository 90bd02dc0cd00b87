"""SymPy expressions as formulas. This is imported only once SymPy is in use."""

from __future__ import annotations

from collections.abc import Container
from typing import Any

from sympy.printing.str import StrPrinter

from ._native import InputError
from ._text import exact_fraction, fraction_text

DOUBLE_BITS = 53
EPS_NAMES = ("epsilon", "varepsilon", "\\epsilon", "\\varepsilon", "ε", "ϵ")
CONSTANT_NAMES = ("e", "E", "pi")


class FormulaPrinter(StrPrinter):
    """Only what differs from SymPy's own text."""

    def _print_Symbol(self, symbol: Any) -> str:
        return "eps" if symbol.name in EPS_NAMES else str(symbol.name)

    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"

    def _print_Float(self, number: Any) -> str:
        if number._prec == DOUBLE_BITS and float(number) == number:
            return repr(float(number))
        return f"({fraction_text(exact_fraction(number))})"

    def _print_Piecewise(self, function: Any) -> str:
        *branches, (last, condition) = function.args
        if condition != True:  # noqa: E712, as SymPy's truth is not Python's
            raise InputError("a Piecewise needs a last branch whose condition is True")
        text: str = self._print(last)
        for value, condition in reversed(branches):
            text = self.choice(condition, self._print(value), text)
        return text

    def choice(self, condition: Any, then: str, otherwise: str) -> str:
        kind = type(condition).__name__
        if kind not in ("And", "Or"):
            return f"if({self._print(condition)}, {then}, {otherwise})"
        first, rest = condition.args[0], condition.func(*condition.args[1:])
        further = self.choice(rest, then, otherwise)
        if kind == "And":
            return self.choice(first, further, otherwise)
        return self.choice(first, then, further)


def formula_of(expression: Any) -> str:
    untyped: Any = FormulaPrinter
    return str(untyped().doprint(expression.doit()))


def check_symbols(expression: Any, parameters: Container[str]) -> None:
    """Refuses a symbol that its formula would take for something else."""
    for name in map(str, expression.free_symbols):
        if name in CONSTANT_NAMES and name not in parameters:
            raise InputError(f"the symbol {name} has no value in parameters; the constants are "
                             "sympy.E and sympy.pi")
        if name in EPS_NAMES and name in parameters:
            raise InputError(f"the symbol {name} means eps; give the parameter another name")
