// No enclosure has digits relative to a field that is zero, so such fields are found exactly.
#include "expression/node.hpp"
#include "reference_data.hpp"

namespace balfem::detail {
namespace {

bool is_exactly_zero(const Expression& constant) {
  return constant.is_zero() || constant.enclose().is_zero();
}

/// True if exact arithmetic shows that g vanishes for all x.
bool is_zero_function(const Expression& g) {
  // A polynomial with more zeros than its degree vanishes.
  for (int x = 0; x <= g.node().degree; ++x) {
    if (!is_exactly_zero(g.with_x(x))) return false;
  }
  return g.node().degree >= 0;
}

/// The lines that might be the solution: f / 4c, or else one that meets the first supports.
std::vector<Affine> straight_candidates(const ScaledProblem& scaled) {
  for (const Piece& piece : scaled.pieces) {
    if (piece.op.c.is_zero()) continue;
    const Expression quotient = piece.f / piece.op.load<Expression>(1, 0);
    if (const auto line = as_affine(quotient)) return {*line, {}};
    return {{quotient.with_x(0), quotient.with_x(1) - quotient.with_x(0)}, {}};
  }
  std::vector<Affine> lines = {{}};
  std::optional<std::size_t> first;
  for (std::size_t k = 0; k < scaled.anchors.size() && lines.size() < 3; ++k) {
    const auto& prescribed = scaled.exact_conditions[k].prescribed;
    if (!prescribed[value_u]) continue;
    const Expression slope = first ? (*prescribed[value_u] - lines.back().offset -
                                      lines.back().slope * scaled.anchors[*first]) /
                                         (scaled.anchors[k] - scaled.anchors[*first])
                                   : prescribed[value_u_xi].value_or(0) / scaled.problem.eps;
    lines.push_back({*prescribed[value_u] - slope * scaled.anchors[k], slope});
    first = k;
  }
  return lines;
}

bool is_solution(const Affine& line, const ScaledProblem& scaled) {
  const Expression& eps = scaled.problem.eps;
  const Expression u = line.offset + line.slope * Expression::x();
  for (const Piece& piece : scaled.pieces) {
    const auto spring = piece.op.load<Expression>(1, 0);
    const bool meets_b = !piece.op.b.depends_on_x() || line.slope.is_zero();
    const auto quotient = spring.is_zero() ? std::nullopt : as_affine(piece.f / spring - u);
    const bool meets_c =
        quotient ? is_zero_function(quotient->offset) && is_zero_function(quotient->slope)
                 : is_zero_function(u.is_zero() ? piece.f : piece.f - spring * u);
    if (!meets_b || !meets_c) return false;
  }
  for (std::size_t k = 0; k < scaled.anchors.size(); ++k) {
    const NodeValues<Expression> values = {u.with_x(scaled.anchors[k]), eps * line.slope, 0, 0};
    for (const NodeEquation<Expression>& equation : scaled.exact_conditions[k].equations()) {
      Expression rest = equation.value;
      for (const NodeValues<Expression>& factors : equation.factors)
        rest = rest - factors[value_u] * values[value_u] - factors[value_u_xi] * values[value_u_xi];
      if (!is_exactly_zero(rest)) return false;
    }
  }
  return true;
}

/// Without b, c and f, the values at the two ends of each piece meet linear equations. Exact
/// elimination shows which of them are zero.
class Statics {
 public:
  static bool applies(const ScaledProblem& scaled) {
    constexpr std::size_t most_pieces = 12;
    return scaled.pieces.size() <= most_pieces &&
           std::ranges::all_of(scaled.pieces, [](const Piece& piece) {
             return piece.f.is_zero() && piece.op.b.is_zero() && piece.op.c.is_zero();
           });
  }

  explicit Statics(const ScaledProblem& scaled) : pieces_(scaled.pieces.size()) {
    for (std::size_t k = 0; k <= pieces_; ++k) {
      for (const NodeEquation<Expression>& equation : scaled.exact_conditions[k].equations()) {
        Row row = blank();
        for (std::size_t i = 0; i < 4; ++i) {
          if (k > 0) row[place(k - 1, 1, i)] = equation.factors[0][i];
          if (k < pieces_) row[place(k, 0, i)] = equation.factors[1][i];
        }
        row.back() = equation.value;
        add(std::move(row));
      }
      if (k < pieces_) add_piece(scaled, k);
    }
  }

  /// True if value i is shown to be zero at the start of every piece.
  [[nodiscard]] bool starts_at_zero(std::size_t i) const {
    for (std::size_t k = 0; k < pieces_; ++k) {
      const auto row = rows_.find(place(k, 0, i));
      if (row == rows_.end() || std::ranges::count(row->second, false, &Expression::is_zero) > 1)
        return false;
    }
    return true;
  }

 private:
  /// The factors of the values, then what they add up to.
  using Row = std::vector<Expression>;

  static std::size_t place(std::size_t piece, std::size_t end, std::size_t i) {
    return 8 * piece + 4 * end + i;
  }
  [[nodiscard]] Row blank() const { return Row(place(pieces_, 0, 0) + 1); }

  /// m is linear; so u is a cubic, if a is constant.
  void add_piece(const ScaledProblem& scaled, std::size_t k) {
    const Expression& a = scaled.pieces[k].op.a;
    const Expression length = (scaled.anchors[k + 1] - scaled.anchors[k]) / scaled.problem.eps;
    for (std::size_t i = a.depends_on_x() ? value_m : value_u; i < 4; ++i) {
      Row row = blank();
      row[place(k, 1, i)] = -1;
      Expression term = 1;
      for (std::size_t j = i; j < 4; ++j) {
        row[place(k, 0, j)] = i < value_m && j >= value_m ? term / a : term;
        term = term * length / static_cast<long>(j - i + 1);
      }
      add(std::move(row));
    }
  }

  /// Takes from a row the multiple of another that clears its entry in that one's pivot.
  static void reduce(Row& row, std::size_t pivot, const Row& other) {
    const Expression factor = row[pivot];
    for (std::size_t j = 0; j < row.size() && !factor.is_zero(); ++j) {
      if (other[j].is_zero()) continue;
      row[j] = row[j] - factor * other[j];
      if (j == pivot || is_exactly_zero(row[j])) row[j] = 0;
    }
  }

  /// Gauss-Jordan elimination.
  void add(Row row) {
    for (const auto& [pivot, other] : rows_) reduce(row, pivot, other);
    std::size_t pivot = 0;
    while (pivot + 1 < row.size() && (row[pivot].is_zero() || row[pivot].enclose().contains(0)))
      ++pivot;
    if (pivot + 1 == row.size()) return;
    const Expression divisor = row[pivot];
    for (Expression& entry : row) entry = is_exactly_zero(entry) ? 0 : entry / divisor;
    row[pivot] = 1;
    for (auto& other : rows_) reduce(other.second, pivot, row);
    rows_.emplace(pivot, std::move(row));
  }

  std::size_t pieces_;
  std::map<std::size_t, Row> rows_;  ///< by their pivots
};

Fields<bool> vanishing_by_statics(const ScaledProblem& scaled) {
  Fields<bool> result;
  try {
    const Statics statics(scaled);
    // Each field is the integral of the next, over a where that is m.
    for (std::size_t i = all_fields.size(); i-- > 0 && statics.starts_at_zero(i);)
      result[all_fields[i]] = true;
  } catch (const LimitError&) {
    return {};
  }
  return result;
}

}  // namespace

Fields<bool> vanishing_fields(const ScaledProblem& scaled) {
  if (!is_zero(scaled.slack.length)) return {};
  if (scaled.problem.exact) {
    Fields<bool> result;
    for (const Field field : all_fields) {
      result[field] =
          scaled.pieces.size() == 1 &&
          is_zero(field_of(scaled.pieces[0].exact.value_or(1), field, scaled.pieces[0].op, 1));
    }
    return result;
  }
  for (const Affine& line : straight_candidates(scaled)) {
    if (!(line.offset + line.slope).enclose().is_finite() || !is_solution(line, scaled)) continue;
    const bool is_level = is_exactly_zero(line.slope);
    return {is_level && is_exactly_zero(line.offset), is_level, true, true};
  }
  return Statics::applies(scaled) ? vanishing_by_statics(scaled) : Fields<bool>{};
}

}  // namespace balfem::detail
