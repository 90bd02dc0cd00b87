#include "reference_data.hpp"

namespace balfem {
namespace {

/// The hull of the spline's scaled values over the elements of a piece that may hold x.
void include_piece(const detail::ReferenceData& data, const Position<Ball>& x,
                   std::optional<detail::NodeValues<Ball>>& values) {
  const auto local = [&](const detail::ExactElement& element) {
    return detail::distance<Ball>({element.side, element.centre}, x,
                                  data.layout.pieces[x.piece()].length) /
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
  const detail::Layout rough(problem, bits_for_digits(digits) + 64);
  detail::check_shape(spline, rough.pieces.size());
  long bits = rough.bits + 2 * detail::bits_of_refinement(rough, spline.runs);
  for (const auto& node : spline.nodes) {
    for (const Mpfr& value : node)
      bits = std::max(bits, mpfr_min_prec(value.backend().data()) + 32);
  }
  data_ = std::make_shared<const detail::ReferenceData>(detail::Layout(problem, bits),
                                                        std::move(spline));
}

Fields<Ball> Reference::at(const Expression& x) const { return at(data_->layout.locate(x)); }

Fields<Ball> Reference::at(const Position<Ball>& x) const {
  const detail::ReferenceData& data = *data_;
  const auto guard = Precision::from_bits(data.bits);
  const std::size_t last_side = 2 * data.layout.pieces.size() - 1;
  std::optional<detail::NodeValues<Ball>> scaled;
  if (x.side <= last_side) include_piece(data, x, scaled);
  if (!scaled) throw InputError("the position is outside the problem's pieces");
  const bool at_anchor = detail::is_zero(x.offset);
  const bool at_end = x.side == 0 || x.side == last_side;
  if (!at_anchor && !at_end && x.offset.contains(0))
    include_piece(data, {x.side % 2 == 0 ? x.side - 1 : x.side + 1, x.offset}, scaled);
  Fields<Ball> result;
  for (const Field field : all_fields) {
    const auto& prescribed = data.layout.ends[x.side % 2][detail::index_of(field)];
    if (at_anchor && at_end && prescribed) {
      result[field] = *prescribed * data.units[field];
    } else if (!data.vanishes[field]) {
      result[field] =
          ((*scaled)[detail::index_of(field)] * data.units[field]).widen(data.radius[field]);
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
