"""The manual's examples, and the names of release 1.1, which later ones must keep."""

import doctest
import inspect
import os
from pathlib import Path

import pytest

import balfem

ROOT = Path(__file__).parent.parent.parent
SOLVED = "at extremes reactions plot"
MEMBERS = {
    "Problem": "from_file replace eps", "Shell": "replace", "Beam": "replace",
    "Numbers": "ndim size text fraction decimal mpmath as_integer_ratio",
    "Ball": "ndim size text mid rad lower upper contains", "Values": "to_pandas",
    "Solution": f"{SOLVED} nodes form", "Reference": f"{SOLVED} digits shortfall save load",
    "Study": "rows plot to_pandas to_latex", "Verification": "claims verdict to_pandas to_latex",
    "Comparison": "verdict fields plot to_pandas to_latex", "Constants": "to_pandas to_latex",
    "Figure": "save", "InputError": "args", "LimitError": "args", "UndecidedError": "args"}
PARAMETERS = {
    "Problem": "eps f a b c exact example left right points rings parameters",
    "Shell": "length radius thickness young poisson pressure axial tension",
    "Beam": "length stiffness load foundation tension",
    "solve": "problem N p precision", "reference": "problem digits effort threads",
    "study": "problem N p eps precision certify threads",
    "verify": "claims problem error bound method p N eps where thorough controls threads",
    "compare": "reference x tol threads", "constants": "problem N p digits threads",
    "assemble": "problem N p", "Extremes": "min max", "Extremum": "value places",
    "Reactions": "x force couple", "LinearSystem": "matrix gram load", "Figure": "svg",
    "Claim": "id statement verdict scope constant proved_constant summary theorems"}


@pytest.mark.parametrize("page", ["docs/python.md", "README.md"])
def test_the_manual_prints_what_it_shows(page: str, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(ROOT)
    failed, tried = doctest.testfile(os.path.abspath(page), module_relative=False, encoding="utf-8",
                                     optionflags=doctest.ELLIPSIS)
    assert failed == 0 and tried > 0


def test_the_names_of_release_1_1_are_there() -> None:
    for name, members in MEMBERS.items():
        assert set(members.split()) <= set(dir(getattr(balfem, name))), name
    for name, parameters in PARAMETERS.items():
        listed = parameters.split()
        assert list(inspect.signature(getattr(balfem, name)).parameters)[:len(listed)] == listed
    assert list(inspect.signature(balfem.testing.assert_close).parameters)[:3] == [
        "reference", "x", "tol"]


def test_every_public_name_is_documented_and_typed() -> None:
    assert [name for name in balfem.__all__ if not getattr(balfem, name).__doc__] == []
    folder = Path(balfem.__file__).parent
    assert (folder / "py.typed").exists() and (folder / "_native.pyi").exists()
