#include "balfem/verify/formats/coordinates.hpp"

#include "balfem/certify/compare.hpp"
#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {
namespace {

/// True if each number is a float as far as it is printed, and some are printed far enough to tell.
bool is_single_precision(const std::vector<Numeral>& x) {
  const auto can_tell = [](const Numeral& each) {
    return each.is_exact || each.significant_digits() > std::numeric_limits<float>::digits10;
  };
  const auto is_float = [](const Numeral& each) {
    const Ball value = each.value();
    return Ball(value)
        .widen(each.half_unit())
        .overlaps(Ball(Mpfr(static_cast<float>(value.mid()))));
  };
  return std::ranges::any_of(x, can_tell) && std::ranges::all_of(x, is_float);
}

}  // namespace

Ball end_tolerance(const std::vector<Numeral>& x, const Ball& length, const Ball& start) {
  constexpr long most_share = 1000;
  // Even a short list may be off by the few roundings of a formula.
  constexpr long least_roundings =
      1L << (std::numeric_limits<double>::digits + Samples::slip_exponent);
  const int bits = is_single_precision(x) ? std::numeric_limits<float>::digits
                                          : std::numeric_limits<double>::digits;
  const Ball summed =
      ldexp((length + abs(start)) * std::max(std::ssize(x), least_roundings), -bits);
  // Zeros may have been dropped, so the largest counts as printed with the digits of the longest.
  const Numeral& largest = *std::ranges::max_element(
      x, {}, [](const Numeral& each) { return Mpfr(abs(each.value().mid())); });
  const int last_place = largest.exponent + largest.significant_digits() - most_digits(x);
  const Ball printed = largest.is_exact ? Ball() : Numeral{"1", last_place}.half_unit();
  return min(summed + printed, length / most_share);
}

Coordinates::Coordinates(const std::string& text, std::string name, const Expression& length,
                         const Expression& start)
    : name_(std::move(name)),
      length_(length),
      start_(start),
      table_(parse_table(
          text, name_,
          {.names = {"x"}, .by_default = 1, .largest_key = (start + length).enclose()})) {}

std::vector<std::string> Coordinates::notes() const {
  std::vector<std::string> result;
  result.reserve(table_.notes.size());
  for (const std::string& note : table_.notes) result.push_back(name_ + ": " + note);
  return result;
}

std::vector<std::string> Coordinates::literals() const {
  std::vector<std::string> result;
  std::ranges::transform(table_.columns.at("x"), std::back_inserter(result), &Numeral::literal);
  return result;
}

std::vector<Expression> Coordinates::points() const {
  const std::vector<Numeral>& x = table_.columns.at("x");
  const auto guard = Precision::from_bits(Precision::bits() + bits_for_digits(most_digits(x)));
  const Ball length = length_.enclose();
  const Ball start = start_.enclose();
  const Ball tolerance = end_tolerance(x, length, start);
  std::vector<Expression> result;
  result.reserve(x.size());
  for (const Numeral& numeral : x) {
    const Ball value = numeral.value() - start;
    if (value < -tolerance || value > length + tolerance)
      throw InputError(fmt::format("{}:{}: {}", name_, table_.lines[result.size()],
                                   outside_text(numeral.literal(), length_, start_)));
    result.push_back(value < 0        ? 0
                     : value > length ? 1
                                      : (Expression(numeral.literal()) - start_) / length_);
  }
  return result;
}

std::vector<Expression> Coordinates::nodes() const {
  const std::vector<Numeral>& x = table_.columns.at("x");
  if (x.size() < 2) throw InputError(name_ + ": a mesh needs at least two nodes");
  const auto guard = Precision::from_bits(Precision::bits() + bits_for_digits(most_digits(x)));
  std::vector<Expression> result;
  result.reserve(x.size());
  for (const Numeral& numeral : x)
    result.push_back((Expression(numeral.literal()) - start_) / length_);
  const auto require_increasing = [&] {
    for (std::size_t i = 1; i < result.size(); ++i) {
      if (!((result[i] - result[i - 1]).enclose() > 0))
        throw InputError(fmt::format("{}:{}: the nodes must increase", name_, table_.lines[i]));
    }
  };
  require_increasing();
  const Ball length = length_.enclose();
  const Ball start = start_.enclose();
  const Ball tolerance = end_tolerance(x, length, start);
  if (abs(x.front().value() - start) > tolerance ||
      abs(x.back().value() - start - length) > tolerance) {
    const auto [last, end] = distinct_decimals(x.back().value().mid(), (start + length).mid());
    throw InputError(
        fmt::format("{}: the nodes must start at {} and end at {}, but run from {} to {}", name_,
                    short_decimal(start.mid()), end, short_decimal(x.front().value().mid()), last));
  }
  result.front() = 0;
  result.back() = 1;
  require_increasing();
  return result;
}

}  // namespace balfem::formats
