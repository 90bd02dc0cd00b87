"""An assertion for the tests of your own solver."""

from __future__ import annotations

from typing import Any

from ._problem import Problem
from ._runs import compare
from ._solutions import Reference
from ._text import Value

__all__ = ["assert_close"]


def _account(name: str, field: dict[str, Any]) -> str:
    if field["non_finite"]:
        return f"{name}: {field['non_finite']} of the values are not finite"
    if field["relative_error"] is None:
        return f"{name}: the reference cannot tell this field from zero"
    text = (f"{name}: the error is {float(field['max_error']):.3e} at x = {float(field['at'])!r}, "
            f"which is {float(field['relative_error']):.3e} of the field's maximum: "
            f"{field['correct_digits']} correct digits")
    return text if field["verdict"] == "refuted" else f"{text}; the reference cannot decide this"


def assert_close(reference: Reference | Problem, x: Value, *, tol: Value = 1e-10,
                 **values: Value) -> None:
    """Fails unless each value is proved to be within tol times its field's maximum.

    The arguments are those of compare(), as in assert_close(reference, x, u=u, tol=1e-8).

    Raises:
        AssertionError: with the worst x, the error and the correct digits of each field that fails.
    """
    __tracebackhide__ = True
    result = compare(reference, x, tol=tol, **values)
    if not result:
        failures = [_account(name, field) for name, field in result.fields.items()
                    if field["verdict"] != "proved"]
        raise AssertionError("\n".join([f"not within {tol} of the exact solution", *failures]))
