#include "reference_data.hpp"

namespace balfem {
namespace {

/// The hull of the spline's scaled values over the elements of a piece that may hold x.
void include_piece(const detail::ReferenceData& data, const Position<Ball>& x,
                   const Fields<bool>& wanted, std::optional<detail::NodeValues<Ball>>& values) {
  const auto from_centre = [&](const detail::ExactElement& element) {
    return detail::distance<Ball>({element.side, element.centre}, x,
                                  data.scaled.pieces[x.piece()].length);
  };
  auto element =
      std::ranges::partition_point(data.elements, [&](const detail::ExactElement& candidate) {
        return candidate.piece() == x.piece() ? from_centre(candidate) > candidate.radius
                                              : candidate.piece() < x.piece();
      });
  for (; element != data.elements.end() && element->piece() == x.piece(); ++element) {
    const Ball t = from_centre(*element) / element->radius;
    if (t < -1) break;
    const detail::ElementPair& pair =
        data.pairs[static_cast<std::size_t>(element - data.elements.begin())];
    detail::NodeValues<Ball> here;
    for (std::size_t field = 0; field < 2; ++field) {
      const std::vector<Ball>& terms = pair[field].coefficients;
      if (wanted[all_fields[2 * field + 1]]) {
        _arb_poly_evaluate2_rectangular(here[2 * field].get(), here[2 * field + 1].get(),
                                        terms.data()->get(), std::ssize(terms), t.get(),
                                        Precision::bits());
        here[2 * field + 1] *= 2 / element->length;
      } else if (wanted[all_fields[2 * field]]) {
        here[2 * field] = value_at(pair[field], t);
      }
    }
    for (std::size_t i = 0; i < 4 && values; ++i) here[i] = hull(here[i], (*values)[i]);
    values = std::move(here);
    if (t < 1) break;
  }
}

/// The pairs in Legendre polynomials, without the terms that are below the rounding of the nodes.
Spline spline_of_series(const detail::ReferenceData& data) {
  Spline spline = data.outline;
  const long bits = mpfr_get_prec(spline.nodes[0][0].backend().data());
  const auto guard = Precision::from_bits(bits);
  detail::Legendre<Mpfr> legendre;
  std::vector<std::vector<Mpfr>> seconds;
  std::size_t count = 2;
  for (const detail::ElementPair& pair : data.pairs) {
    for (const detail::TaylorModel& polynomial : pair) {
      std::vector<Mpfr> powers;
      const detail::TaylorModel second = second_derivative(polynomial, 1);
      for (const Ball& term :
           without_small_terms(second, ldexp(sup_norm(second), -bits)).coefficients)
        powers.push_back(term.mid());
      std::vector<Mpfr>& series = seconds.emplace_back();
      legendre.from_powers(powers, powers.size(), series);
      long largest = std::numeric_limits<int>::min();
      for (const Mpfr& term : series) largest = std::max(largest, detail::exponent_of(term));
      while (series.size() > 2 && detail::exponent_of(series.back()) < largest - bits)
        series.pop_back();
      count = std::max(count, series.size());
    }
  }
  spline.degree = static_cast<int>(count) + 1;
  for (std::size_t first = 0; first < seconds.size(); first += 2) {
    for (std::size_t k = 2; k < count; ++k) {
      for (const std::size_t i : {first, first + 1})
        spline.bubbles.push_back(k < seconds[i].size() ? seconds[i][k] : Mpfr(0));
    }
  }
  return spline;
}

}  // namespace

Reference::Reference(const Problem& problem, Spline spline, int digits) {
  const Precision checked(digits);
  const std::size_t pieces = spline.runs.empty() ? 0 : spline.runs.back().end.piece() + 1;
  const detail::ScaledProblem rough(problem, bits_for_digits(digits) + detail::spare_bits, pieces);
  detail::check_shape(spline, rough.pieces.size());
  long bits = rough.bits + 2 * detail::bits_of_refinement(rough, spline.runs);
  for (const auto& node : spline.nodes) {
    for (const Mpfr& value : node)
      bits = std::max(bits,
                      mpfr_min_prec(value.backend().data()) + detail::ModelData<Mpfr>::guard_bits);
  }
  data_ = std::make_shared<const detail::ReferenceData>(
      detail::ScaledProblem(problem, bits, pieces), detail::Candidate{std::move(spline)});
}

Fields<Ball> Reference::at(const Expression& x) const { return at(data_->scaled.locate(x)); }

Fields<Ball> Reference::at(const Expression& x, Limit limit) const {
  return data_->on_piece(data_->scaled.locate(x, limit));
}

Fields<Ball> Reference::at(const Position<Ball>& x) const {
  const auto guard = Precision::from_bits(data_->bits);
  Fields<Ball> result = data_->on_piece(x);
  if (data_->scaled.is_end(x.anchor()) || detail::is_zero(x.offset) || !x.offset.contains(0))
    return result;
  const Fields<Ball> beyond =
      data_->on_piece({x.side % 2 == 0 ? x.side - 1 : x.side + 1, x.offset});
  for (const Field field : all_fields) result[field] = hull(result[field], beyond[field]);
  return result;
}

bool Reference::straddles(const Expression& x) const { return data_->scaled.straddles(x); }

Fields<Ball> detail::ReferenceData::on_piece(const Position<Ball>& x,
                                             const Fields<bool>& wanted) const {
  const auto guard = Precision::from_bits(bits);

  std::optional<NodeValues<Ball>> values;
  if (x.piece() < scaled.pieces.size()) include_piece(*this, x, wanted, values);
  if (!values) throw InputError("the position is outside the problem's pieces");

  Fields<Ball> result;
  for (const Field field : all_fields) {
    const NodeCondition<Ball>& condition = scaled.conditions[x.anchor()];
    const auto& prescribed = condition.prescribed[index_of(field)];
    if (is_zero(x.offset) && prescribed && condition.fixes(index_of(field))) {
      result[field] = *prescribed * units[field];
    } else if (wanted[field] && !vanishes[field]) {
      result[field] = ((*values)[index_of(field)] * units[field]).widen(radius[field]);
    }
  }
  return result;
}

const Fields<Ball>& Reference::radius() const { return data_->radius; }
const Fields<Ball>& Reference::maximum() const { return data_->maximum; }
const Norms<Ball>& Reference::norm_bounds() const { return data_->norm_bounds; }
int Reference::digits() const { return data_->digits; }
const std::string& Reference::shortfall() const { return data_->shortfall; }
std::size_t Reference::elements() const { return data_->elements.size(); }
int Reference::degree() const { return data_->degree; }

const Spline& Reference::spline() const {
  if (!data_->is_series) return data_->outline;
  detail::ReferenceData::Converted& converted = *data_->converted;
  std::call_once(converted.once, [&] { converted.spline = spline_of_series(*data_); });
  return converted.spline;
}

}  // namespace balfem
