"""Studies, verdicts, comparisons, constants and matrices."""

import pickle
import re
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

import balfem
from balfem.testing import assert_close

EXAMPLE = balfem.Problem(eps="exp(-10)", example="one-layer")
LINE = balfem.Problem(eps=1, f="4*x", left="free", right="free")


def test_a_study_has_its_errors_and_rates() -> None:
    errors = balfem.study(EXAMPLE, N=[16, 1024, 2048], certify=True, precision="double")
    first = errors.rows[0]
    assert first["rate_u"] is None and first["u_lower"] <= first["u_upper"]
    assert errors["rate_balanced"][-1] == pytest.approx(2, abs=0.01)
    frame = errors.to_pandas()
    assert list(frame["N"]) == [16, 1024, 2048] and frame["balanced"].dtype == float
    assert isinstance(errors.to_pandas(exact=True)["u"][0], Decimal)


def test_a_study_takes_lists_and_huge_sizes() -> None:
    errors = balfem.study(EXAMPLE, N=2**100, eps=["1/N", 1e-40], lam=np.array([3, 4]))
    assert len(errors.rows) == 4 and set(errors["N"]) == {2**100}
    assert errors["balanced"] / (np.log(2.0**100) / 2.0**100) ** 2 == pytest.approx(8.924373616)


def test_verify_sweeps_eps_unless_it_is_given() -> None:
    false = {"problem": EXAMPLE, "error": "balanced", "bound": "eps*h^(p-1)", "p": 3}
    assert balfem.verify(**false).verdict == "refuted" and not balfem.verify(**false)
    assert balfem.verify(**false, eps=1e-3).verdict == "observed"


def test_the_papers_claims_come_with_their_theorems() -> None:
    result = balfem.verify(["convergence", "coercivity"], p=3, N=16)
    theorem = result["convergence"]
    assert result and theorem.scope == "all" and len(theorem.theorems) == 2
    assert theorem.constant < theorem.proved_constant
    assert list(result.to_pandas()["verdict"]) == ["proved", "proved"]


def test_a_users_method_is_judged() -> None:
    def errors(eps: float, n: int, p: int) -> dict[str, float]:
        return {"l2": n ** -(p + 1.0), "energy": n ** -float(p) / eps**0.5}

    assert balfem.verify(method=errors, error="l2", bound="N^-(p+1)", p=[3, 4])
    assert balfem.verify(method=errors, error="energy", bound="N^-p").verdict == "refuted"


def test_a_users_function_keeps_its_degree_and_its_order_of_arguments() -> None:
    def linear(N: int, eps: float, p: int = 1) -> float:
        return N ** -(p + 1.0)

    assert balfem.verify(error=linear, bound="N^-2") and not balfem.verify(linear, bound="N^-4")[0]
    assert balfem.verify(error=linear, bound="N^-3", p=2)
    assert "p = " not in str(balfem.verify(error=lambda e, size: 1 / size, bound="1/N"))


def test_assert_close_tells_the_worst_x_the_error_and_the_digits() -> None:
    x = np.linspace(0, 1, 1001)
    u = x.copy()
    assert_close(LINE, x, u=u, du=np.ones_like(x), tol=1e-25)
    u[300] += 2e-6
    with pytest.raises(AssertionError, match=re.escape(
            "u: the error is 2.000e-06 at x = 0.3, which is 2.000e-06 of the field's maximum: "
            "5 correct digits")):
        assert_close(balfem.reference(LINE), x, u=u, tol=1e-7)
    u[300] = np.nan
    with pytest.raises(AssertionError, match="1 of the values are not finite"):
        assert_close(LINE, x, u=u, tol=1)


def test_a_reference_with_too_few_digits_passes_nothing() -> None:
    x = np.linspace(0.1, 0.9, 5)
    u = balfem.reference(EXAMPLE, 60).at(x).u.mid
    assert_close(EXAMPLE, x, u=u, tol=1e-55)
    assert_close(EXAMPLE, x, u=list(u), tol=1e-55)
    with pytest.raises(AssertionError, match="cannot decide"):
        assert_close(balfem.reference(EXAMPLE, 10), x, u=u, tol=1e-55)


@pytest.mark.parametrize("x", [
    0.5, [0.5], [0, 1], [0, 0.5, 1], [1, 0, 0.25], np.float32([0.1, 0.7]),
    [[0, 0.1], [0.2, 0.3]], ["0.1", "1/3"], [Decimal("0.1"), 0.7]])
def test_arrays_of_any_shape_are_never_misread(x: list[float]) -> None:
    assert_close(LINE, x, du=np.ones(np.shape(x)), u=x, tol=1e-20)
    assert not balfem.compare(LINE, x, du=x, u=np.ones(np.shape(x)), tol=1e-3)


def test_a_file_is_compared() -> None:
    table = Path(__file__).parent.parent / "data/hermite-N64.csv"
    result = balfem.compare(EXAMPLE, table, tol=1e-4)
    assert result.verdict == "proved" and result.fields["u"]["correct_digits"] == 5
    assert result.to_pandas()["max_error"]["u"] == pytest.approx(2.09274131e-05)


def test_the_matrix_gives_the_solution_and_the_constants() -> None:
    problem = balfem.Problem(eps=0.01, f=1)
    matrix, gram, load = balfem.assemble(problem, N=8)
    solution = balfem.solve(problem, N=8)
    # The left end has only the unknowns of v; then each node has four.
    assert spsolve(matrix, load)[2] == pytest.approx(solution(solution.nodes[1]).u, rel=1e-10)
    symmetric = ((matrix + matrix.T) / 2).toarray()
    least = min(np.linalg.eigvals(np.linalg.solve(gram.toarray(), symmetric)).real)
    assert float(balfem.constants(problem, N=8).coercivity) == pytest.approx(least, rel=1e-7)
    own_mesh = balfem.constants(problem, nodes=solution.nodes)
    assert float(own_mesh.coercivity) == pytest.approx(least, rel=1e-7)


def test_results_print_show_and_pickle(tmp_path: Path) -> None:
    problem = balfem.Problem(eps=0.1, f="if(x<1/2, 1, 2)")
    solution = balfem.solve(problem)
    results = [solution, balfem.reference(problem, 10), balfem.study(problem, N=[8, 16]),
               balfem.compare(problem, [0.1, 0.2], u=solution([0.1, 0.2]).u)]
    for result in results:
        assert "if(x<1/2" in str(result) and "if(x<1/2" not in result._repr_html_()
        assert "<table>" in result._repr_html_() and "<svg" in result._repr_html_()
        pickle.loads(pickle.dumps(result)).plot().save(tmp_path / "plot.svg")
        assert ElementTree.parse(tmp_path / "plot.svg").getroot().tag.endswith("svg")
    values = pickle.loads(pickle.dumps(results[1].at([0.1, 0.2])))
    assert list(values.to_pandas()) == ["u", "du", "v", "dv"]
    assert values.to_pandas(exact=True)["u_rad"][0.1] == values.u[0].rad.decimal()
