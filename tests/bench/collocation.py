"""The peer of `balfem reference`: Chebyshev collocation in mpmath, without a proof.

Solves the two-layer example at eps = exp(-10) on three subdomains (layer, interior, layer) and
prints u(0.00001), which bench.py checks to 50 digits.
"""

from typing import Any

from mpmath import mp

Real = Any
LAYER_DEGREE = 155
INTERIOR_DEGREE = 35
LAYER_WIDTHS = 116


def chebyshev_rows(t: Real, degree: int) -> list[list[Real]]:
    """T_k(t) and its first four derivatives, for k up to the degree."""
    rows = [[mp.one, t], [mp.zero, mp.one]] + [[mp.zero, mp.zero] for _ in range(3)]
    for k in range(1, degree):
        for order, row in enumerate(rows):
            lower = rows[order - 1][k] if order > 0 else 0
            row.append(2 * t * row[k] + 2 * order * lower - row[k - 1])
    return rows


class Subdomain:
    """The solution under the load, then for a unit value or slope at each of its ends."""

    def __init__(self, start: Real, end: Real, degree: int, eps: Real) -> None:
        self.centre, self.radius, self.degree = (start + end) / 2, (end - start) / 2, degree
        rows = [self.basis(x, order) for x in (start, end) for order in (0, 1)]
        loads = [[0] + [int(i == j) for j in range(4)] for i in range(4)]
        for j in range(degree - 3):
            t = mp.cospi(mp.mpf(2 * j + 1) / (2 * (degree - 3)))
            values = chebyshev_rows(t, degree)
            stiffness = (eps / self.radius) ** 4
            rows.append([stiffness * d + 4 * v for d, v in zip(values[4], values[0])])
            loads.append([(eps**4 + 4) * mp.exp(self.centre + self.radius * t), 0, 0, 0, 0])
        self.solutions = mp.lu_solve_mat(mp.matrix(rows), mp.matrix(loads))

    def basis(self, x: Real, order: int) -> list[Real]:
        row = chebyshev_rows((x - self.centre) / self.radius, self.degree)[order]
        return [value / self.radius**order for value in row]

    def at(self, x: Real, order: int) -> list[Real]:
        return list(mp.matrix([self.basis(x, order)]) * self.solutions)


def main() -> None:
    mp.dps = 65
    eps = mp.exp(-10)
    cuts = [mp.zero, LAYER_WIDTHS * eps, 1 - LAYER_WIDTHS * eps, mp.one]
    degrees = [LAYER_DEGREE, INTERIOR_DEGREE, LAYER_DEGREE]
    parts = [Subdomain(cuts[i], cuts[i + 1], degrees[i], eps) for i in range(3)]

    # The values and slopes at the two inner cuts make u'' and u''' continuous there.
    matrix, load = mp.zeros(4), mp.zeros(4, 1)
    for row, (cut, order) in enumerate((cut, order) for cut in (1, 2) for order in (2, 3)):
        for part, sign in ((cut - 1, 1), (cut, -1)):
            loaded, *units = parts[part].at(cuts[cut], order)
            load[row] -= sign * loaded
            for column, unit in enumerate(units, 2 * part - 2):
                if 0 <= column < 4:
                    matrix[row, column] += sign * unit
    inner = mp.lu_solve(matrix, load)
    values = parts[0].at(mp.mpf("0.00001"), 0)
    print(mp.nstr(values[0] + values[3] * inner[0] + values[4] * inner[1], 60))


if __name__ == "__main__":
    main()
