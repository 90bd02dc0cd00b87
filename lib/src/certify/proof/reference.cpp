#include "reference_data.hpp"

namespace balfem {
namespace {

/// The hull of the spline's scaled values over the elements of a piece that may hold x.
void include_piece(const detail::ReferenceData& data, const Position<Ball>& x,
                   std::optional<detail::NodeValues<Ball>>& values) {
  const auto local = [&](const detail::ExactElement& element) {
    return detail::distance<Ball>({element.side, element.centre}, x,
                                  data.scaled.pieces[x.piece()].length) /
           element.radius;
  };
  auto element =
      std::ranges::partition_point(data.elements, [&](const detail::ExactElement& candidate) {
        return candidate.piece() == x.piece() ? local(candidate) > 1
                                              : candidate.piece() < x.piece();
      });
  for (; element != data.elements.end() && element->piece() == x.piece(); ++element) {
    const Ball t = local(*element);
    if (t < -1) break;
    const detail::ElementPair& pair =
        data.pairs[static_cast<std::size_t>(element - data.elements.begin())];
    detail::NodeValues<Ball> here;
    for (std::size_t field = 0; field < 2; ++field) {
      const std::vector<Ball>& terms = pair[field].coefficients;
      _arb_poly_evaluate2(here[2 * field].get(), here[2 * field + 1].get(), terms.data()->get(),
                          static_cast<long>(terms.size()), t.get(), Precision::bits());
      here[2 * field + 1] *= 2 / element->length;
    }
    for (std::size_t i = 0; i < 4 && values; ++i) here[i] = hull(here[i], (*values)[i]);
    values = std::move(here);
  }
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
      detail::ScaledProblem(problem, bits, pieces), std::move(spline));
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

Fields<Ball> detail::ReferenceData::on_piece(const Position<Ball>& x) const {
  const auto guard = Precision::from_bits(bits);

  std::optional<NodeValues<Ball>> values;
  if (x.piece() < scaled.pieces.size()) include_piece(*this, x, values);
  if (!values) throw InputError("the position is outside the problem's pieces");

  Fields<Ball> result;
  for (const Field field : all_fields) {
    const NodeCondition<Ball>& condition = scaled.conditions[x.anchor()];
    const auto& prescribed = condition.prescribed[index_of(field)];
    if (is_zero(x.offset) && prescribed && condition.fixes(index_of(field))) {
      result[field] = *prescribed * units[field];
    } else if (!vanishes[field]) {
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
const Spline& Reference::spline() const { return data_->spline; }

}  // namespace balfem
