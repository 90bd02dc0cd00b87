"""Values in and out, without loss."""

import pickle
from decimal import Decimal, localcontext
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy

import balfem

# u = f / 4 solves it exactly, whatever the mesh.
FREE = {"left": "free", "right": "free"}


def constant(f: object) -> balfem.Ball:
    return balfem.reference(balfem.Problem(eps=1, f=f, **FREE), digits=40).at(0.5).u


@pytest.mark.parametrize("given, meant", [
    (0.1, "1/10"), (np.float32(0.1), "1/10"), (Fraction(1, 3), "1/3"), (np.int64(3), "3"),
    (Decimal("0.1000000000000000000000001"), "0.1000000000000000000000001"),
    (mpmath.mpf(0.1), Fraction(0.1)), (sympy.Rational(1, 3), "1/3"), (sympy.Float(0.1), "1/10"),
    (np.array(0.1), "1/10")])
def test_a_parameter_means_its_shortest_decimal(given: object, meant: str) -> None:
    assert Fraction(meant) / 4 in constant(given)
    assert Fraction(meant) / 4 + Fraction(1, 10**35) not in constant(given)


def test_a_point_means_its_exact_double() -> None:
    line = balfem.reference(balfem.Problem(eps=1, f="4*x", **FREE), digits=40)
    assert Fraction(0.1) in line.at(0.1).u and "0.1" not in line.at(0.1).u
    mixed = line.at([0.1, "0.1", Fraction(1, 3), Decimal("0.3")]).u
    assert mixed.contains([0.1, "0.1", "1/3", "0.3"]).all()


def test_high_precision_comes_out_exactly() -> None:
    solution = balfem.solve(balfem.Problem(eps=1, f="4/3", **FREE), N=4, precision=200)
    u = solution(0.3).u
    assert 0 < abs(u.fraction() - Fraction(1, 3)) < Fraction(1, 10**195)
    with localcontext() as context:
        context.prec = 5
        assert Fraction(u.decimal()) == u.fraction()
    assert mpmath.mp.dps == 15
    mantissa, power = u.mpmath().man_exp
    assert mantissa * Fraction(2) ** power == u.fraction()
    assert u.text().startswith("3." + "3" * 190) and u.text(3) == "3.33e-01"
    assert f"{u:.30f}" == "0." + "3" * 30 and float(u) == 1 / 3


def test_numbers_far_beyond_a_double_survive() -> None:
    ball = constant("4e-5000/3")
    assert float(ball) == 0 and ball.lower.fraction() < Fraction(1, 3 * 10**5000)
    assert Decimal("3.3e-5001") < ball.mid.decimal() < Decimal("3.4e-5001")
    assert ball.mid.fraction() in constant(4 * ball.mid.fraction())


def test_balls_keep_their_radii() -> None:
    ball = constant("4/3")
    again = pickle.loads(pickle.dumps(ball))
    assert 0 < ball.rad.fraction() == again.rad.fraction() < Fraction(1, 10**40)
    assert again.mid.fraction() == ball.mid.fraction()
    assert str(ball) == "3." + "3" * 39 + "e-01"


def test_comparisons_and_differences_are_exact() -> None:
    ball = constant("4/3")
    assert ball.lower < ball.upper and ball.mid == ball.mid.fraction() and ball != 1 / 3
    assert ball.upper - ball.lower == float(ball.upper.fraction() - ball.lower.fraction()) > 0
    assert ball - 1 / 3 == float(Fraction(1, 3) - Fraction(1 / 3))
    assert ball in ball and ball < np.inf and constant("4e-5000")
    with mpmath.workdps(60):
        assert abs(3 * mpmath.mpf(ball.mid) - 1) < 1e-40


def test_a_ball_is_formatted_with_certain_digits_only() -> None:
    ball = constant("4/3")
    assert f"{ball:.30f}" == "0." + "3" * 30 and f"{ball:8.2f}" == "    0.33"
    assert f"{ball:.100f}" == str(ball) and f"{ball:*<50}" == str(ball) + "*****"


def test_values_keep_their_points() -> None:
    x = np.array([0.25, 0.5])
    values = balfem.solve(balfem.Problem(eps=1, f=1))(x)
    x *= 0
    assert list(values.x) == [0.25, 0.5] and list(dict(values)) == ["u", "du", "v", "dv"]


@pytest.mark.parametrize("precision", ["double", "quad", 30])
def test_values_have_the_shape_of_x(precision: object) -> None:
    solution = balfem.solve(balfem.Problem(eps=1, f="4*x", **FREE), N=4, precision=precision)
    x = np.linspace(0, 1, 24).reshape(2, 3, 4)[:, ::-1]
    u = solution(x).u
    assert u.shape == x.shape and u[1, :, -1].shape == (3,) and len(list(u)) == 2
    np.testing.assert_allclose(np.abs(u - x), 0, atol=1e-14)
    assert np.shape(solution(0.5).du) == () and np.shape(solution([]).u) == (0,)


def test_sympy_expressions_are_formulas() -> None:
    x, eps = sympy.symbols("x epsilon")
    steps = sympy.Piecewise((sympy.E, (x > 0.25) & (x < 0.5)), (sympy.Abs(x - 1) ** 2, True))
    symbolic = balfem.Problem(eps=0.1, f=steps + sympy.exp(-x / eps) * sympy.Max(x, 0.3))
    written = symbolic.replace(f="if(0.25<x<0.5, e, (x-1)^2) + exp(-x/eps)*max(x, 0.3)")
    first, second = (balfem.reference(each).at(0.4).u for each in (symbolic, written))
    assert first.text(25) == second.text(25)


def test_a_sympy_symbol_is_never_taken_for_something_else() -> None:
    young, epsilon = sympy.symbols("E epsilon")
    given = balfem.Problem(eps=1, f=young, parameters={"E": 8}, **FREE)
    assert 2 in balfem.reference(given).at(0).u
    with pytest.raises(balfem.InputError, match="no value"):
        balfem.Problem(eps=1, f=young)
    with pytest.raises(balfem.InputError, match="means eps"):
        balfem.Problem(eps=1, f=epsilon, parameters={"epsilon": 3})
