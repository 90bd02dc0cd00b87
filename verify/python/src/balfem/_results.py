"""Results that print as tables, show in a notebook, and convert to pandas."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Ball
from ._native import InputError
from ._problem import Path
from ._threads import interruptibly

HOLDING = ("proved", "observed")
JSON_FORMAT = 1


def decimal_or_none(text: str | None) -> Decimal | None:
    return Decimal(text) if text else None


def data_frame(rows: Any, exact: bool, index: Any = None) -> Any:
    import pandas
    frame = pandas.DataFrame(rows, index=index)
    for name in [] if exact else frame.columns:
        if any(isinstance(cell, Decimal) for cell in frame[name]):
            frame[name] = frame[name].astype(float)
    return frame


@dataclass(frozen=True, repr=False)
class Figure:
    """A plot, which a notebook shows."""

    svg: str

    def save(self, path: Path) -> None:
        """Writes it as SVG."""
        if os.path.splitext(path)[1].lower() not in ("", ".svg"):
            raise InputError(f"{os.fspath(path)}: a figure can only be saved as .svg")
        _native.write_file(os.fspath(path), self.svg)

    def __repr__(self) -> str:
        return "<a balfem.Figure: show it in a notebook, or save() it as SVG>"

    def _repr_svg_(self) -> str:
        return self.svg


class Result:
    """What every result has. `data` is its JSON, with the keys of the program's."""

    _command = ""

    def __init__(self, page: _native.Page) -> None:
        self.data: dict[str, Any] = {"format": JSON_FORMAT, "version": _native.version,
                                     "command": self._command, **json.loads(page.json())}
        self._text, self._html, self._latex = page.text(), page.html(), page.latex()
        # A plot of many rows takes long, so it is drawn when it is asked for.
        self._plot: _native.Page | str | None = page

    def to_latex(self) -> str:
        """Its tables, for the package booktabs."""
        return self._latex

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        return self._html + (self._svg() or "")

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_plot": self._svg()}

    def _svg(self) -> str | None:
        if isinstance(self._plot, _native.Page):
            draw = self._plot.plot
            self._plot = interruptibly(lambda _: draw())
        return self._plot if isinstance(self._plot, str) else None


class Study(Result):
    """Errors and their rates. study["balanced"] is a column of `rows`, as an array."""

    _command = "study"

    @property
    def rows(self) -> list[dict[str, Any]]:
        """With eps, N, p, lam, sigma, form and precision; the errors u, u2, v, v2 and balanced, and
        their rates rate_u and so on; polluted and order_only; and if they are certified, u_lower,
        u_upper and so on. Reals are Decimal, and what does not exist is None."""
        return [self._flat(row) for row in self.data["rows"]]

    def __len__(self) -> int:
        return len(self.data["rows"])

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.rows)

    def __getitem__(self, name: str) -> NDArray[Any]:
        column = [row[name] for row in self.rows]
        is_real = all(cell is None or isinstance(cell, Decimal) for cell in column)
        return np.array(column, dtype=float if is_real else None)

    def to_pandas(self, exact: bool = False) -> Any:
        """The rows, with floats or, if exact, with Decimal."""
        return data_frame(self.rows, exact)

    def plot(self) -> Figure:
        """Each error against N."""
        return Figure(self._svg() or "")

    @staticmethod
    def _flat(row: dict[str, Any]) -> dict[str, Any]:
        flat = {"eps": Decimal(row["eps"]), "N": int(row["N"]), "p": row["p"],
                "lam": decimal_or_none(row["lambda"]), "sigma": decimal_or_none(row["sigma"]),
                "form": row["form"], "precision": row["precision"]}
        for name, error in row["errors"].items():
            flat[name] = decimal_or_none(error)
        for name in row["errors"]:
            flat[f"rate_{name}"] = decimal_or_none((row["rates"] or {}).get(name))
        for name, bounds in (row.get("certified") or {}).items():
            flat.update({f"{name}_{end}": Decimal(bound) for end, bound in bounds.items()})
        return {**flat, "polluted": row["polluted"], "order_only": row["order_only"]}


@dataclass(frozen=True)
class Claim:
    """The verdict on one statement. It is true if it is proved or observed."""

    id: str
    statement: str
    verdict: str
    """"proved", "observed", "undecided" or "refuted"."""
    scope: str
    """"all" for every N and eps, else "grid"."""
    constant: Decimal | None
    """The worst one that was measured."""
    proved_constant: Decimal | None
    summary: str
    theorems: list[str]
    """With the scope "all": each with its hypotheses and its constant, to be quoted."""

    def __bool__(self) -> bool:
        return self.verdict in HOLDING


class Verification(Result):
    """Verdicts, by a claim's place or id. It is true if every claim is proved or observed."""

    _command = "verify"

    @property
    def claims(self) -> list[Claim]:
        return [Claim(each["id"], each["statement"], each["verdict"], each["scope"],
                      decimal_or_none(each["evidence"]["constant"]),
                      decimal_or_none(each["evidence"]["proved_constant"]),
                      each["evidence"]["summary"], each["evidence"]["theorems"])
                for each in self.data["claims"]]

    @property
    def verdict(self) -> str:
        """The worst of the claims'."""
        return max((each.verdict for each in self.claims),
                   key=[*HOLDING, "undecided", "refuted"].index)

    def __getitem__(self, key: int | str) -> Claim:
        if isinstance(key, str):
            return {each.id: each for each in self.claims}[key]
        return self.claims[key]

    def __iter__(self) -> Iterator[Claim]:
        return iter(self.claims)

    def __len__(self) -> int:
        return len(self.claims)

    def __bool__(self) -> bool:
        return all(self.claims)

    def to_pandas(self, exact: bool = False) -> Any:
        """A row for each claim."""
        return data_frame([vars(each) for each in self.claims], exact).set_index("id")


class Comparison(Result):
    """The errors of a table. It is true if each is proved to be within the tolerance."""

    _command = "compare"
    _reals = ("max_error", "at", "rms_error", "relative_error", "field_maximum", "layer_error",
              "interior_error", "explained_by_x", "explained_by_digits", "unexplained")

    @property
    def verdict(self) -> str:
        """"proved", "undecided" or "refuted"; without a tolerance at best "observed"."""
        return str(self.data["verdict"])

    @property
    def fields(self) -> dict[str, dict[str, Any]]:
        """For each column: max_error and the x `at` which it is, rms_error, relative_error,
        correct_digits, verdict and the program's other figures. Reals are Decimal."""
        def figures(field: dict[str, Any]) -> dict[str, Any]:
            digits = field["correct_digits"]
            return {**{name: decimal_or_none(field.get(name)) for name in self._reals},
                    "correct_digits": int(digits) if digits else None,
                    "non_finite": field["non_finite"], "verdict": field["verdict"]}
        return {name: figures(field) for name, field in self.data["fields"].items()}

    def __bool__(self) -> bool:
        if self.verdict == "observed":
            raise InputError("a comparison without tol is neither true nor false")
        return self.verdict == "proved"

    def to_pandas(self, exact: bool = False) -> Any:
        """A row for each column that was compared."""
        return data_frame(list(self.fields.values()), exact, list(self.fields))

    def plot(self) -> Figure:
        """The errors against x, and against the distance from the nearer end."""
        return Figure(self._svg() or "")


class Constants(Result):
    """Enclosures of the best coercivity and continuity constants on a discrete space."""

    _command = "constants"

    def __init__(self, page: _native.Page, both: Ball) -> None:
        super().__init__(page)
        self.coercivity, self.continuity = both

    def to_pandas(self, exact: bool = False) -> Any:
        """The lower and the upper bound of each."""
        names = ["coercivity", "continuity"]
        return data_frame([{end: Decimal(bound) for end, bound in self.data[name].items()}
                           for name in names], exact, names)
