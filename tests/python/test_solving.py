"""Problems, solutions and references."""

import json
import math
import multiprocessing
import os
import pickle
import signal
import threading
import time
from fractions import Fraction
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pytest

import balfem

TESTS = Path(__file__).parent.parent
EXAMPLE = balfem.Problem(eps=1e-3, example="one-layer")
CANTILEVER = balfem.Beam(length=7.95, stiffness=3, load=2, right="free")


def one_layer(x: Any) -> Any:
    return np.exp(-x / 1e-3) * np.cos(x / 1e-3) + np.exp(x)


def test_a_solution_and_a_reference_match_the_formula() -> None:
    x = np.linspace(0, 1, 1001) ** 4
    np.testing.assert_allclose(balfem.solve(EXAMPLE, N=512, p=7)(x).u, one_layer(x), rtol=1e-12)
    np.testing.assert_allclose(balfem.reference(EXAMPLE).at(x).u, one_layer(x), rtol=1e-14)


def test_text_reaches_a_layer_that_no_double_does() -> None:
    problem = balfem.Problem(eps="1e-30", f=4)
    expected = 1 - (math.cos(1) + math.sin(1)) / math.e
    assert balfem.solve(problem, N=256, p=7)("1 - eps").u == pytest.approx(expected)
    assert float(balfem.reference(problem).at("1 - eps").u) == pytest.approx(expected, rel=1e-14)


def test_a_beam_is_in_its_own_units() -> None:
    length = Fraction("7.95")
    exact = balfem.reference(CANTILEVER)
    assert 2 * length**4 / 24 in exact.at(7.95).w
    moment = exact.extremes("moment").min
    assert -length**2 in moment.value and 0 in moment.places[0]
    assert 2 * length in exact.reactions().force[0]
    solution = balfem.solve(CANTILEVER, N=4, p=4)
    assert solution.form == "least-squares" and solution.nodes[-1] == 7.95
    np.testing.assert_allclose(solution([0, 7.95]).moment, [-7.95**2, 0], atol=1e-9)
    assert solution.reactions().force[0] == pytest.approx(15.9)
    assert float(solution.extremes("w").max.value) == pytest.approx(7.95**4 / 12)


def test_a_file_is_the_same_problem_as_its_keys() -> None:
    tank = balfem.Problem.from_file(TESTS.parent / "docs/examples/tapered-tank.toml")
    assert tank == balfem.Shell(
        length=7.95, radius=8.5, thickness="0.35*(1 - x/(2*L))", young="2e10", poisson=0.2,
        pressure="9810*(L - x)", left="clamped", right="free")
    assert isinstance(tank, balfem.Shell) and eval(repr(tank), vars(balfem)) == tank


def test_pairs_points_parameters_and_end_data_arrive() -> None:
    beam = balfem.Beam(length=2, stiffness="EI", load=np.array([[0, 0], [2, 0]]), right="free",
                       left=("clamped", 1, 0.5), points=[{"at": "L", "force": 3, "hinge": False}],
                       parameters={"EI": 8})
    assert 1 + 1 + 1 in balfem.reference(beam).at("L").w


def test_callables_are_sampled_and_never_proved() -> None:
    written = balfem.Problem(eps=0.01, f="cos(x)", a="1+x")
    sampled = written.replace(f=math.cos, a=lambda x: 1 + x)
    assert balfem.solve(sampled)(0.01).u == pytest.approx(balfem.solve(written)(0.01).u, rel=1e-12)
    shell = balfem.Shell(length=2, start=1, radius=1, thickness=0.01, young=1e5, poisson=0.3,
                         axial=5, pressure="x^2")
    assert balfem.solve(shell.replace(pressure=lambda x: x * x))(1.7).w == pytest.approx(
        balfem.solve(shell)(1.7).w, rel=1e-12)
    with pytest.raises(balfem.InputError, match="can be proved"):
        balfem.reference(sampled)
    with pytest.raises(balfem.InputError, match="sampled in double"):
        balfem.solve(sampled, precision=30)


def test_an_exception_in_a_users_function_comes_back_as_it_was() -> None:
    raised = KeyError("mine")

    def fail(*_: object) -> float:
        raise raised

    for call in (lambda: balfem.solve(balfem.Problem(eps=1, f=fail)),
                 lambda: balfem.verify(error=fail, bound="1/N", threads=2)):
        with pytest.raises(KeyError) as caught:
            call()
        assert caught.value is raised


@pytest.mark.parametrize("call, cause", [
    (lambda: balfem.Problem(eps=1, f="exp(x"), "f: "),
    (lambda: balfem.Problem(eps=math.nan), "eps: nan is not finite"),
    (lambda: balfem.Problem(eps=1j), "neither a real number"),
    (lambda: balfem.Problem(eps=[1, 2]), "one eps"),
    (lambda: balfem.Problem(eps=1, left="clampd"), "clamped"),
    (lambda: balfem.Problem(eps=1, points=[{"at": 0.5, "sprng": 1}]), "spring"),
    (lambda: balfem.Beam(length=1, stiffness=1, left="free", right="free"), "mechanism"),
    (lambda: balfem.Beam(length=1, stiffness=1, lod=1), "load"),
    (lambda: CANTILEVER.replace(pressure=math.cos), "only as load"),
    (lambda: CANTILEVER.replace(pressure=None), "no argument"),
    (lambda: balfem.Problem(eps=1, left={"clamped": (1, 0)}), "tuple"),
    (lambda: balfem.solve(balfem.Problem(f=1)), "no eps"),
    (lambda: balfem.solve(balfem.Problem(eps=1, f=lambda x: np.complex64(1j))), "not a real"),
    (lambda: balfem.solve(EXAMPLE, precision=0), "precision must be from"),
    (lambda: balfem.solve(EXAMPLE, mesh=[0, 0.5, 1]), "nodes="),
    (lambda: balfem.solve(EXAMPLE).plot().save("plot.png"), "svg"),
    (lambda: balfem.study(EXAMPLE, certify="no"), "True or False"),
    (lambda: balfem.verify(error=lambda eps, n: 1, bound=1, eps="1e-400"), "as a float"),
    (lambda: balfem.verify(error=lambda n, width: 1, bound=1), "takes n first"),
    (lambda: balfem.verify(error=lambda eps, n: 1, bound=1, problem=EXAMPLE), "own method"),
    (lambda: balfem.compare(EXAMPLE, ["0.5", "#0.6"], u=[1, 1]), "neither a decimal"),
    (lambda: balfem.compare(EXAMPLE, [0, 1], u=[1, 1], rtol=1), "neither tol"),
    (lambda: balfem.solve(balfem.Problem(eps=1, a="x-1/2")), "must be positive"),
    (lambda: balfem.solve(balfem.Problem(eps=1, f=lambda x: None)), "not a real number"),
    (lambda: balfem.solve(EXAMPLE, N=7), "multiple of 2"),
    (lambda: balfem.solve(EXAMPLE, N=2.5), "whole number"),
    (lambda: balfem.solve(EXAMPLE, N=2**40), "at most"),
    (lambda: balfem.solve(EXAMPLE, p=2), "from 3"),
    (lambda: balfem.solve(EXAMPLE, precision="single"), "double"),
    (lambda: balfem.solve(EXAMPLE)([0.5, 1.5]), "outside"),
    (lambda: balfem.solve(EXAMPLE)(math.nan), "not finite"),
    (lambda: balfem.reference(EXAMPLE, digits=0), "digits"),
    (lambda: balfem.reference(EXAMPLE).extremes("moment"), "there are u, du"),
    (lambda: balfem.reference(CANTILEVER.replace(tension=-1)), "buckl"),
    (lambda: balfem.study(CANTILEVER, eps=0.1), "derives its eps"),
    (lambda: balfem.verify(error="balanced", bound="hh"), "bound: "),
    (lambda: balfem.verify("coercivty"), "coercivity"),
    (lambda: balfem.compare(EXAMPLE, [0, 1], u=[1]), "shape")])
def test_bad_input_is_a_value_error_with_its_cause(call: Callable[[], Any], cause: str) -> None:
    with pytest.raises(ValueError, match=cause) as caught:
        call()
    assert isinstance(pickle.loads(pickle.dumps(caught.value)), balfem.InputError)


def test_too_few_digits_are_a_warning() -> None:
    with pytest.warns(RuntimeWarning, match="of 1000 digits"):
        exact = balfem.reference(balfem.Problem(eps=0.02, f=1, a="1+x"), 1000, effort=1e-4)
    assert 0 < exact.digits < 1000 and "work" in exact.shortfall


def test_references_are_saved_and_those_of_earlier_releases_load(tmp_path: Path) -> None:
    exact = balfem.reference(CANTILEVER, digits=25)
    exact.save(tmp_path / "beam.json")
    again = balfem.Reference.load(tmp_path / "beam.json")
    assert again.problem == CANTILEVER and again.digits == 25
    assert again.at(3).w.text(20) == exact.at(3).w.text(20)
    for path in (TESTS / "data").glob("format-*.reference.json"):
        assert balfem.Reference.load(path).digits == json.loads(path.read_text())["digits"]
    (tmp_path / "cut.json").write_text((tmp_path / "beam.json").read_text()[:200])
    with pytest.raises(balfem.InputError, match="cut.json"):
        balfem.Reference.load(tmp_path / "cut.json")


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_sweeps_run_in_other_processes(start: str) -> None:
    problems = [EXAMPLE.replace(eps=eps) for eps in (1e-2, 1e-6)]
    here = [balfem.reference(each, threads=2).at("eps").u.text(20) for each in problems]
    with multiprocessing.get_context(start).Pool(2) as pool:
        assert [each.at("eps").u.text(20) for each in pool.map(balfem.reference, problems)] == here
        assert pool.map(balfem.solve, problems)[0](0.5).u == balfem.solve(problems[0])(0.5).u


def test_a_long_call_releases_the_gil_and_stops_on_ctrl_c() -> None:
    # The timer's thread can only run while the call does not hold the GIL.
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        balfem.study(EXAMPLE, N=range(1000, 20000, 2), precision=50)
    # Left alone, that study would take an hour.
    deadline = time.monotonic() + 120
    while any(each.name == "balfem" for each in threading.enumerate()):
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_replace_removes_any_argument_of_a_beam() -> None:
    plain = balfem.Beam(length=2, stiffness=1, load=1)
    propped = plain.replace(right="free", start=1, points=[{"at": 2, "support": 0}])
    assert propped != plain
    assert propped.replace(right=None, start=None, points=None, rings=None) == plain
